//! Notices a host that falls silent while data is on its way there, when keep-alive does not probe.
//!
//! `TCP_USER_TIMEOUT` would also drop a host that answers with a full window, which is what a
//! federate deep in a computation looks like. So this asks Linux when the host last answered.

#![allow(unsafe_code, reason = "no safe wrapper offers these two socket options")]

use std::os::fd::AsRawFd;
use std::time::Duration;
use tokio::net::TcpStream;

/// From Linux 6.15. Without it, the probes of a full window back off to two minutes apart.
const TCP_RTO_MAX_MS: libc::c_int = 44;

pub(super) struct Silence {
    limit: Duration,
    was_silent: bool,
}

impl Silence {
    pub fn new(stream: &TcpStream, limit: Duration) -> Self {
        // Linux gives up by itself after 15 tries, which must take longer than the limit.
        let pause = (limit.as_millis() / 4).clamp(1000, 120_000) as libc::c_int;
        let (socket, size) = (stream.as_raw_fd(), size_of_val(&pause) as libc::socklen_t);
        // SAFETY: the socket is open, and the kernel reads `size` bytes of `pause`.
        unsafe {
            libc::setsockopt(
                socket,
                libc::IPPROTO_TCP,
                TCP_RTO_MAX_MS,
                (&raw const pause).cast(),
                size,
            )
        };
        Self { limit, was_silent: false }
    }

    /// It takes two checks in a row, since at the first an answer may be on its way.
    pub fn has_lasted(&mut self, stream: &TcpStream) -> bool {
        let is_silent = tcp_info(stream).is_some_and(|it| {
            let data_is_unanswered =
                it.tcpi_unacked > 0 && it.tcpi_last_data_sent < it.tcpi_last_ack_recv;
            let quiet_for = Duration::from_millis(it.tcpi_last_ack_recv.into());
            (data_is_unanswered || it.tcpi_probes > 1) && quiet_for >= self.limit
        });
        std::mem::replace(&mut self.was_silent, is_silent) && is_silent
    }
}

fn tcp_info(stream: &TcpStream) -> Option<libc::tcp_info> {
    let (socket, mut size) = (stream.as_raw_fd(), size_of::<libc::tcp_info>() as libc::socklen_t);
    // SAFETY: the struct is all integers, and the kernel writes at most `size` bytes of it.
    unsafe {
        let mut info: libc::tcp_info = std::mem::zeroed();
        let target = (&raw mut info).cast();
        let outcome =
            libc::getsockopt(socket, libc::IPPROTO_TCP, libc::TCP_INFO, target, &mut size);
        (outcome == 0).then_some(info)
    }
}
