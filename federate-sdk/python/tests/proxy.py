"""A forwarded port that cuts connections at random, and splits and delays what it carries."""

import contextlib
import itertools
import random
import socket
import threading
import time

# After this many cuts, the rest wait until so many bytes have passed. Otherwise all would fall on
# the join, whose frames are the largest.
EARLY_CUTS, BYTES_TO_JOIN = 10, 40_000


class Proxy:
    def __init__(self, url, *, cuts=0, most_bytes_before_a_cut=0, largest_piece=200):
        scheme, address = url.split("://")
        host, port = address.split(":")
        self.target, self.most_cuts = (host, int(port)), cuts
        self.cuts = self.carried = 0
        self.most_bytes_before_a_cut, self.largest_piece = most_bytes_before_a_cut, largest_piece
        self.lock, self.sockets = threading.Lock(), set()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"{scheme}://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        cut(self.listener)
        self.listener.close()

    def cut_all(self):
        cut(*self.sockets.copy())

    def accept(self):
        with contextlib.suppress(OSError):
            for seed in itertools.count(step=2):
                client, server = self.listener.accept()[0], socket.create_connection(self.target)
                for job in [(client, server, seed), (server, client, seed + 1)]:
                    job[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self.sockets.add(job[0])
                    threading.Thread(target=self.carry, args=job, daemon=True).start()

    def carry(self, source, sink, seed):
        chance = random.Random(seed)
        until_cut = chance.randint(0, self.most_bytes_before_a_cut)
        with source, contextlib.suppress(OSError):
            while piece := source.recv(chance.randint(1, self.largest_piece)):
                self.carried += len(piece)
                if len(piece) > until_cut and self.may_cut():
                    sink.sendall(piece[:until_cut])
                    break
                until_cut = max(until_cut - len(piece), 0)
                if chance.random() < 0.02:
                    time.sleep(chance.uniform(0.001, 0.004))
                sink.sendall(piece)
        cut(sink)
        self.sockets.discard(source)

    def may_cut(self):
        with self.lock:
            must_wait = self.cuts >= EARLY_CUTS and self.carried < BYTES_TO_JOIN
            if must_wait or self.cuts == self.most_cuts:
                return False
            self.cuts += 1
            return True


def cut(*sockets):
    for each in sockets:
        with contextlib.suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
