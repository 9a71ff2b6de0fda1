//! The numbers that stand for things, each kind with a type of its own.

use std::fmt;
use std::ops::RangeInclusive;

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident($number:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $number);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }

        impl Bounded for $name {
            const LEAST: Self = Self(<$number>::MIN);
            const GREATEST: Self = Self(<$number>::MAX);
        }
    };
}

/// A handle that a federate makes itself, so that it needs no round trip: the federate is its high
/// half, and the federate's own number for the thing is its low half.
macro_rules! federates_handle {
    ($(#[$doc:meta])* $name:ident) => {
        handle! { $(#[$doc])* $name(u64) }

        impl $name {
            /// The handle that a federate's number stands for.
            pub const fn new(creator: FederateHandle, number: u32) -> Self {
                Self((creator.0 as u64) << 32 | number as u64)
            }

            /// The federate that made it.
            pub const fn creator(self) -> FederateHandle {
                FederateHandle((self.0 >> 32) as u32)
            }

            /// Its creator's number for it.
            pub const fn number(self) -> u32 {
                self.0 as u32
            }

            /// All that a federate can make.
            pub const fn all_of(creator: FederateHandle) -> RangeInclusive<Self> {
                Self::new(creator, 0)..=Self::new(creator, u32::MAX)
            }
        }
    };
}

handle! {
    /// A member of a federation, which never reuses one.
    FederateHandle(u32)
}
handle! {
    /// An object class or an interaction class.
    ClassHandle(u32)
}
handle! {
    /// An attribute or a parameter.
    FieldHandle(u32)
}
handle! {
    /// A dimension of regions.
    DimensionHandle(u32)
}
federates_handle! {
    /// An object. Its creator is the federate that registered it.
    ObjectHandle
}
federates_handle! {
    /// A region. Those that the RTI makes have federate 0 as their creator.
    RegionHandle
}
federates_handle! {
    /// A watch. Its creator is the watcher.
    WatchHandle
}

impl FieldHandle {
    /// The privilege to delete an object, which is owned as an attribute is.
    pub const DELETE_PRIVILEGE: Self = Self(tidelock_proto::DELETE_PRIVILEGE);
}

pub(super) trait Bounded: Sized {
    const LEAST: Self;
    const GREATEST: Self;
    const ALL: RangeInclusive<Self> = Self::LEAST..=Self::GREATEST;
}

/// All the pairs in an index that start with `first`.
pub(super) fn starting_with<A: Clone, B: Bounded>(first: A) -> RangeInclusive<(A, B)> {
    (first.clone(), B::LEAST)..=(first, B::GREATEST)
}
