pub(super) mod cells;
