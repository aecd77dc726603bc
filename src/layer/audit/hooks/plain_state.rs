//! The `vkCmdSet` commands that take one value. They follow from the table of state.

use ash::vk;

use super::table::commands;
use crate::layer::audit::drawn::byte;
use crate::state::with_plain_pieces;

macro_rules! plain_commands {
    ($($field:ident [$($name:literal),+] $rest:tt)*) => {
        commands! {
            $(fn $field[$($name),+](value: i32) = |it| it.state().graphics.$field = byte(value);)*
        }
    };
}
with_plain_pieces!(plain_commands);
