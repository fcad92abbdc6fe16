//! A failure on its way from a kernel to the user, gathering where it happened.

use crate::Failure;

pub type Outcome<T = ()> = Result<T, Fault>;

/// One pointer wide, so that a kernel's results stay in registers.
#[derive(Debug, Clone)]
pub struct Fault(Box<Cause>);

#[derive(Debug, Clone)]
pub(super) struct Cause {
    pub message: Box<str>,
    /// With none, the fault is that of the running step.
    pub site: Option<u32>,
    pub table_line: Option<(&'static str, u32)>,
}

impl Fault {
    #[cold]
    pub fn new(message: &str, site: u32) -> Self {
        Fault(Box::new(Cause { message: message.into(), site: Some(site), table_line: None }))
    }

    /// Names the line being computed, unless a nearer one is known. Scalars have no table.
    pub(crate) fn on_line(mut self, table: &'static str, line: u32) -> Self {
        if !table.is_empty() {
            self.0.table_line.get_or_insert((table, line));
        }
        self
    }

    /// Blames a line of the script, unless one is blamed already.
    pub(super) fn or_site(mut self, site: u32) -> Self {
        self.0.site.get_or_insert(site);
        self
    }

    pub(crate) fn has_site(&self) -> bool {
        self.0.site.is_some()
    }

    pub(super) fn into_cause(self) -> Cause {
        *self.0
    }
}

impl From<Failure> for Fault {
    #[cold]
    fn from(failure: Failure) -> Self {
        Fault(Box::new(Cause { message: failure.0, site: None, table_line: None }))
    }
}

/// Fails where a value is expected.
#[inline]
pub fn fail<T>(message: &str, site: u32) -> Outcome<T> {
    Err(Fault::new(message, site))
}

pub trait AtSite<T> {
    /// Blames a line of the script.
    fn at(self, site: u32) -> Outcome<T>;
}

impl<T> AtSite<T> for Result<T, Failure> {
    #[inline]
    fn at(self, site: u32) -> Outcome<T> {
        match self {
            Ok(value) => Ok(value),
            Err(failure) => Err(blame(failure, site)),
        }
    }
}

#[cold]
fn blame(failure: Failure, site: u32) -> Fault {
    Fault::new(&failure.0, site)
}
