//! `graysmith sim --timed`.
