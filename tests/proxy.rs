//! A forwarded port with the faults of a real network.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{ReadHalf, WriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;

/// After this many cuts, the rest wait until so many bytes have passed. Otherwise all would fall on
/// the join, whose frames are the largest.
const EARLY_CUTS: usize = 10;
const BYTES_TO_JOIN: usize = 40_000;

#[derive(Clone, Copy, Default)]
pub struct Faults {
    /// How many connections to cut, each after a random number of bytes in one direction.
    pub cuts: usize,
    pub most_bytes_before_a_cut: usize,
    /// Passes bytes on in small pieces, of which some are late.
    pub splits_and_delays: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    /// Cuts all connections, and each new one.
    Down,
    /// Neither end gets another packet on the connections that are there.
    #[cfg(target_os = "linux")]
    Silent,
}

pub struct Proxy {
    pub url: String,
    shared: Arc<Shared>,
}

struct Shared {
    target: String,
    faults: Faults,
    cuts: AtomicUsize,
    carried: AtomicUsize,
    connections: AtomicUsize,
    cap: AtomicUsize,
    state: watch::Sender<State>,
}

impl Proxy {
    pub async fn new(target: &str, faults: Faults) -> Self {
        let (scheme, target) = target.split_once("://").unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let state = watch::Sender::new(State::Open);
        let shared = Arc::new(Shared {
            target: target.into(),
            faults,
            cuts: 0.into(),
            carried: 0.into(),
            connections: 0.into(),
            cap: usize::MAX.into(),
            state,
        });
        let proxy = Self { url, shared: shared.clone() };
        tokio::spawn(async move {
            for seed in 0.. {
                let client = listener.accept().await.unwrap().0;
                shared.connections.fetch_add(1, Relaxed);
                tokio::spawn(shared.clone().forward(client, seed));
            }
        });
        proxy
    }

    pub fn cuts(&self) -> usize {
        self.shared.cuts.load(Relaxed)
    }

    pub fn connections(&self) -> usize {
        self.shared.connections.load(Relaxed)
    }

    /// From now on, cuts each connection that would carry more than this in one direction.
    pub fn cap(&self, bytes: usize) {
        self.shared.cap.store(bytes, Relaxed);
    }

    /// Cuts the connections that are there.
    pub async fn cut_all(&self) {
        self.take_down();
        self.shared.state.closed().await;
        self.restore();
    }

    pub fn take_down(&self) {
        self.shared.state.send_replace(State::Down);
    }

    #[cfg(target_os = "linux")]
    pub async fn fall_silent(&self) {
        self.shared.state.send_replace(State::Silent);
        self.shared.state.closed().await;
    }

    /// New connections work again.
    pub fn restore(&self) {
        self.shared.state.send_replace(State::Open);
    }
}

impl Shared {
    async fn forward(self: Arc<Self>, mut client: TcpStream, seed: u64) -> io::Result<()> {
        let mut server = TcpStream::connect(&self.target).await?;
        [&client, &server].iter().try_for_each(|it| it.set_nodelay(true))?;
        let ((from_client, to_client), (from_server, to_server)) = (client.split(), server.split());
        let mut changes = self.state.subscribe();
        let state = tokio::select! {
            biased;
            state = changes.wait_for(|it| *it != State::Open) => *state.unwrap(),
            ending = self.carry(from_client, to_server, 2 * seed) => return ending,
            ending = self.carry(from_server, to_client, 2 * seed + 1) => return ending,
        };
        #[cfg(target_os = "linux")]
        if state == State::Silent {
            // With this filter the kernel drops each packet, and so acknowledges none.
            let accept_no_bytes = [socket2::SockFilter::new(6, 0, 0, 0)];
            for socket in [&client, &server] {
                socket2::SockRef::from(socket).attach_filter(&accept_no_bytes)?;
            }
            drop(changes);
            std::future::pending::<()>().await;
        }
        Ok(())
    }

    async fn carry(
        &self,
        mut from: ReadHalf<'_>,
        mut to: WriteHalf<'_>,
        seed: u64,
    ) -> io::Result<()> {
        let (mut random, mut buffer) = (Random::seed_from_u64(seed), vec![0; 1 << 16]);
        let Faults { cuts, most_bytes_before_a_cut, splits_and_delays } = self.faults;
        let mut until_cut = random.random_range(0..=most_bytes_before_a_cut);
        let mut passed = 0;
        loop {
            let most = if splits_and_delays { random.random_range(1..200) } else { buffer.len() };
            let size @ 1.. = from.read(&mut buffer[..most]).await? else { return Ok(()) };
            let room = self.cap.load(Relaxed).saturating_sub(passed);
            if size > room {
                return to.write_all(&buffer[..room]).await;
            }
            passed += size;
            let have_joined = self.carried.fetch_add(size, Relaxed) > BYTES_TO_JOIN;
            let allowed = if have_joined { cuts } else { cuts.min(EARLY_CUTS) };
            let count = |done| (done < allowed).then_some(done + 1);
            if size > until_cut && self.cuts.fetch_update(Relaxed, Relaxed, count).is_ok() {
                return to.write_all(&buffer[..until_cut]).await;
            }
            until_cut = until_cut.saturating_sub(size);
            if splits_and_delays && random.random_ratio(1, 50) {
                tokio::time::sleep(Duration::from_millis(random.random_range(1..5))).await;
            }
            to.write_all(&buffer[..size]).await?;
            tokio::task::yield_now().await;
        }
    }
}
