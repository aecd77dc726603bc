//! The standard assertions, except on a driver that writes no pixel.
//!
//! There a test's first wrong pixel would keep its later draws from validation. So once the test has read a picture,
//! these still evaluate their operands, which may draw, and then pass. Every other panic fails the test as ever, and so
//! does `std::assert!`.

macro_rules! assert {
    ($holds:expr $(,)?) => {
        assert!($holds, "assertion failed: {}", stringify!($holds))
    };
    ($holds:expr, $($message:tt)+) => {
        match $holds {
            holds => std::assert!(holds || crate::support::no_pixels::excuses(), $($message)+),
        }
    };
}

macro_rules! assert_eq {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        match (&$left, &$right) {
            _ if crate::support::no_pixels::excuses() => {}
            (left, right) => std::assert_eq!(*left, *right $(, $($message)*)?),
        }
    };
}

macro_rules! assert_ne {
    ($left:expr, $right:expr $(, $($message:tt)*)?) => {
        match (&$left, &$right) {
            _ if crate::support::no_pixels::excuses() => {}
            (left, right) => std::assert_ne!(*left, *right $(, $($message)*)?),
        }
    };
}
