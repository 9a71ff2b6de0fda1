//! Lends a client to one call at a time.

use crate::driver::Driver;
use crate::errors::{LinkError, TidelockError};
use pyo3::prelude::*;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

/// A client that one call at a time may use, with its driver.
pub(crate) struct Exclusive<T> {
    /// `None` once it is closed. It comes first, so that it is dropped before its driver.
    client: Mutex<Option<T>>,
    pub driver: Driver,
    /// What an error calls it.
    name: String,
}

impl<T> Exclusive<T> {
    pub fn new(client: T, driver: Driver, name: String) -> Self {
        Self { client: Mutex::new(Some(client)), driver, name }
    }

    /// It never waits for another call, which could be waiting for this thread.
    pub fn borrow(&self) -> PyResult<Borrowed<'_, T>> {
        let name = &self.name;
        let client = self.client.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => self.busy(),
            TryLockError::Poisoned(_) => {
                LinkError::new_err(format!("{name} cannot go on after a panic; join again"))
            }
        })?;
        if client.is_none() {
            return Err(LinkError::new_err(format!("{name} has left; join again with a new one")));
        }
        self.driver.check_usable()?;
        Ok(Borrowed(client))
    }

    pub fn close(&self, py: Python<'_>) -> PyResult<()> {
        if self.driver.is_inherited() {
            return Ok(());
        }
        match self.client.try_lock() {
            Ok(mut client) => *client = None,
            Err(TryLockError::Poisoned(client)) => *client.into_inner() = None,
            Err(TryLockError::WouldBlock) => return Err(self.busy()),
        }
        self.driver.close(py)
    }

    fn busy(&self) -> PyErr {
        TidelockError::new_err(format!(
            "{} is in the middle of another call; use it from one thread at a time, and not from a \
             signal's handler",
            self.name
        ))
    }
}

impl<T> Drop for Exclusive<T> {
    fn drop(&mut self) {
        // Dropping it would wake the other process's runtime, or take locks that are held for ever.
        if self.driver.is_inherited() {
            std::mem::forget(self.client.get_mut().unwrap_or_else(PoisonError::into_inner).take());
        }
    }
}

pub(crate) struct Borrowed<'a, T>(MutexGuard<'a, Option<T>>);

impl<T> std::ops::Deref for Borrowed<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("a closed client is not lent")
    }
}

impl<T> std::ops::DerefMut for Borrowed<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("a closed client is not lent")
    }
}
