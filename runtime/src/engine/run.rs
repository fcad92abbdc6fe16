//! The state of one run: its columns, its deferred faults, and what it has shown and written.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::{Fault, Index, Outcome};
use crate::embed::Input;
use crate::host::Options;
use crate::ops::Listed;
use crate::tile::Board;
use crate::value::{Cell, Column, Slice, View};
use crate::{Date, Tile, files, library};

/// Where a step leaves one of its results. Slot 0 holds the number of lines of `Scalar`.
pub type Slot = u32;

pub type Values = Vec<Value>;

/// The faults that are set aside. A definition's run shares the script's.
pub(super) type Deferred = Arc<Mutex<Vec<Fault>>>;

#[derive(Debug, Clone)]
pub enum Value {
    /// Not computed, or freed.
    Absent,
    Column(Arc<Column>),
    Index(Arc<Index>),
    /// The column of one of the run's inputs.
    Lent(usize),
}

impl Value {
    /// The number of lines of a table, as the scalar that kernels read.
    pub(crate) fn count(lines: usize) -> Self {
        vec![lines as u32].into()
    }
}

impl From<Column> for Value {
    fn from(column: Column) -> Self {
        Value::Column(Arc::new(column))
    }
}

impl<T: Cell> From<Vec<T>> for Value {
    fn from(values: Vec<T>) -> Self {
        T::column(values).into()
    }
}

/// The lines of a table, of which filters may have switched some off.
#[derive(Debug, Clone, Copy)]
pub struct Lines<'a> {
    pub count: usize,
    pub live: Option<&'a [bool]>,
}

impl<'a> Lines<'a> {
    pub(crate) fn all(count: usize) -> Self {
        Lines { count, live: None }
    }

    #[inline]
    pub(crate) fn is_live(self, line: usize) -> bool {
        self.live.is_none_or(|live| live[line])
    }

    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = usize> + 'a {
        (0..self.count).filter(move |&line| self.is_live(line))
    }

    pub(crate) fn live_count(self) -> usize {
        self.live.map_or(self.count, |live| live.iter().filter(|&&on| on).count())
    }
}

pub struct Run<'a> {
    pub(crate) options: &'a Options,
    pub(crate) inputs: &'a [Input<'a>],
    pub rates: library::Rates,
    /// The value of each field of the form.
    pub(super) form: Arc<[Column]>,
    pub(crate) start: SystemTime,
    slots: Vec<Value>,
    listed: Mutex<Vec<Listed>>,
    deferred: Deferred,
    pub(crate) dependencies: super::dependency::Context,
    tiles: Mutex<Vec<Tile>>,
    board: Mutex<Board>,
    outputs: Mutex<files::Outputs>,
    returned: Mutex<Vec<Column>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Run<'a> {
    pub(super) fn new(options: &'a Options, inputs: &'a [Input<'a>], slots: usize) -> Self {
        let mut slots = vec![Value::Absent; slots];
        slots[0] = Value::count(1);
        Run {
            rates: library::Rates::new(&options.data),
            options,
            inputs,
            form: Arc::default(),
            start: SystemTime::now(),
            slots,
            listed: Mutex::default(),
            deferred: Arc::default(),
            dependencies: Default::default(),
            tiles: Mutex::default(),
            board: Mutex::default(),
            returned: Mutex::default(),
            outputs: Mutex::default(),
        }
    }

    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        self.slots[slot as usize] = value;
    }

    /// A run for the steps of definitions, whose slots outlive it.
    pub(super) fn nested(
        options: &'a Options,
        slots: Vec<Value>,
        deferred: Deferred,
        form: Arc<[Column]>,
    ) -> Self {
        Run { slots, deferred, form, ..Run::new(options, &[], 1) }
    }

    pub(super) fn deferred_faults(&self) -> Deferred {
        self.deferred.clone()
    }

    pub(super) fn take(&mut self, slot: Slot) -> Value {
        std::mem::replace(&mut self.slots[slot as usize], Value::Absent)
    }

    pub(super) fn take_slots(&mut self) -> Vec<Value> {
        std::mem::take(&mut self.slots)
    }

    pub(super) fn finish(self) -> Outcome<(Vec<Tile>, Vec<Column>)> {
        std::mem::take(&mut *self.outputs()).commit()?;
        let board = Arc::new(std::mem::take(&mut *self.board()));
        let mut tiles = std::mem::take(&mut *self.tiles());
        tiles.iter_mut().for_each(|tile| tile.look.board = board.clone());
        Ok((tiles, std::mem::take(&mut *self.returned())))
    }

    pub(crate) fn returned(&self) -> MutexGuard<'_, Vec<Column>> {
        lock(&self.returned)
    }

    pub(crate) fn tiles(&self) -> MutexGuard<'_, Vec<Tile>> {
        lock(&self.tiles)
    }

    pub(crate) fn board(&self) -> MutexGuard<'_, Board> {
        lock(&self.board)
    }

    pub(crate) fn listed(&self) -> MutexGuard<'_, Vec<Listed>> {
        lock(&self.listed)
    }

    pub(crate) fn outputs(&self) -> MutexGuard<'_, files::Outputs> {
        lock(&self.outputs)
    }

    pub fn value(&self, slot: Slot) -> &Value {
        &self.slots[slot as usize]
    }

    /// A column that a skipped step did not compute has no line.
    fn slice_or(&self, slot: Slot, absent: Slice<'static>) -> Slice<'_> {
        match self.value(slot) {
            Value::Column(column) => column.as_slice(),
            Value::Lent(input) if let Input::Lent(values) = self.inputs[*input] => values,
            _ => absent,
        }
    }

    pub fn column<T: Cell>(&self, slot: Slot) -> &[T] {
        T::slice(self.slice_or(slot, T::EMPTY))
    }

    pub fn scalar<T: Cell>(&self, slot: Slot) -> T {
        self.column(slot).first().cloned().unwrap_or_default()
    }

    pub fn count(&self, slot: Slot) -> usize {
        self.scalar::<u32>(slot) as usize
    }

    pub fn lines(&self, count: Slot, live: Option<Slot>) -> Lines<'_> {
        Lines { count: self.count(count), live: live.map(|live| self.column(live)) }
    }

    pub fn view(&self, values: Slot, via: Option<Slot>) -> View<'_> {
        View { values: self.slice_or(values, u32::EMPTY), via: via.map(|via| self.column(via)) }
    }

    pub fn key_index(&self, slot: Slot) -> &Index {
        match self.value(slot) {
            Value::Index(index) => index,
            _ => Index::empty(),
        }
    }

    #[inline]
    pub fn field<T: Cell>(&self, position: usize) -> T {
        T::slice(self.form[position].as_slice())[0].clone()
    }

    pub fn today(&self, hours: f64) -> Date {
        library::today(self.options.today, hours)
    }

    /// Sets a fault aside until something reads the value that it spoils. The ticket is never 0.
    #[cold]
    pub fn defer(&self, fault: Fault) -> u32 {
        let mut deferred = lock(&self.deferred);
        deferred.push(fault);
        deferred.len() as u32
    }

    #[inline]
    pub fn catch<T: Default>(&self, compute: impl FnOnce() -> Outcome<T>) -> (T, u32) {
        match compute() {
            Ok(value) => (value, 0),
            Err(fault) => (T::default(), self.defer(fault)),
        }
    }

    /// Fails with a fault that was set aside, unless the ticket is 0.
    #[inline]
    pub fn raise(&self, ticket: u32) -> Outcome {
        if ticket == 0 { Ok(()) } else { Err(self.deferred_fault(ticket)) }
    }

    #[cold]
    fn deferred_fault(&self, ticket: u32) -> Fault {
        lock(&self.deferred)[ticket as usize - 1].clone()
    }
}
