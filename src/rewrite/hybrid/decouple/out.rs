//! The output, with the limits kept in view.

use crate::output::{Batch, Stream};
use crate::watch::{Halt, Watch};

pub(super) struct Out<'a, 's> {
    pub stream: &'a mut Stream<'s>,
    pub watch: &'a Watch<'a>,
}

impl Out<'_, '_> {
    pub fn batch(&mut self) -> &mut Batch {
        &mut self.stream.batch
    }

    pub fn checkpoint(&mut self) -> Result<(), Halt> {
        self.stream.flush_if_full()?;
        self.watch.check_size(self.stream.rules(), self.stream.atoms())?;
        self.watch.check_time()
    }
}
