//! `graysmith lesson`.

#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self, _out: &mut dyn std::io::Write) -> crate::Result<super::Status> {
        Err(crate::error::Error::invalid("not built yet"))
    }
}
