//! What the struct of `envision_model!` calls. A variable is its position in the script's graph.

use super::{Input, Results};
use crate::engine::Script;
use crate::host::Options;
use crate::model::{Change, Model, Place};
use crate::value::{Column, Text};
use crate::{Error, Tiles};

pub type Callback<M> = Box<dyn FnMut(&mut M) -> Result<(), Error> + Send>;

/// The state of the struct `M`.
pub struct Embedded<M> {
    model: Model,
    tiles: Tiles,
    /// One that is running is not here.
    callbacks: Vec<Option<Callback<M>>>,
}

fn owned(input: &Input) -> Column {
    match input {
        Input::Lent(values) => values.to_column(),
        Input::Texts(texts) => Column::Text(texts.iter().map(|&text| Text::from(text)).collect()),
    }
}

pub fn key(parts: &[Input]) -> Place {
    Place::Key(parts.iter().map(owned).collect())
}

pub fn change(variable: usize, place: Place, values: &Input) -> Change {
    Change { variable, place, values: owned(values) }
}

impl<M> Embedded<M> {
    pub fn start(script: &'static Script, inputs: &[Input]) -> Result<Self, Error> {
        let (tiles, model) = Model::start(script, &Options::default(), inputs)?;
        let mut model = model.expect("the macro refuses a script with no dependency");
        model.active().prepare_links();
        let callbacks = model.graph().variables.iter().map(|_| None).collect();
        Ok(Embedded { model, tiles: Tiles(tiles), callbacks })
    }

    pub fn tiles(&self) -> &Tiles {
        &self.tiles
    }

    pub fn get(&mut self, variable: usize, place: Place) -> Result<Results, Error> {
        let columns = self.model.get(variable, &place).map_err(|fault| self.model.error(fault, variable))?;
        Ok(Results::new(Vec::new(), columns))
    }

    /// Makes the changes, then runs the callback of each variable once, until one fails.
    pub fn set(owner: &mut M, own: fn(&mut M) -> &mut Self, changes: Vec<Change>) -> Result<(), Error> {
        let this = own(owner);
        let mut variables: Vec<usize> = Vec::new();
        for change in &changes {
            variables.extend((!variables.contains(&change.variable)).then_some(change.variable));
        }
        this.model.set(changes).map_err(|(fault, variable)| this.model.error(fault, variable))?;
        for variable in variables {
            if let Some(mut callback) = own(owner).callbacks[variable].take() {
                let outcome = callback(owner);
                // It may have put another in its own place.
                own(owner).callbacks[variable].get_or_insert(callback);
                outcome?;
            }
        }
        Ok(())
    }

    pub fn append(&mut self, growth: usize, inputs: &[Input]) -> Result<(), Error> {
        let site = self.model.graph().growths[growth].site;
        self.model.append(growth, inputs).map_err(|fault| self.model.error_at(fault, site))
    }

    pub fn on(&mut self, variable: usize, callback: Callback<M>) {
        self.callbacks[variable] = Some(callback);
    }

    pub fn undefine(&mut self, variable: usize) {
        self.model.active().undefine(variable);
    }

    pub fn is_valid(&self, variable: usize) -> bool {
        self.model.cells.is_valid(variable)
    }

    pub fn evaluated(&self, variable: usize) -> u64 {
        self.model.cells.evaluated(variable)
    }

    /// What `--interactive` answers to a line.
    #[cfg(fuzzing)]
    pub fn answer(&mut self, line: &str) -> Result<Option<String>, String> {
        crate::model::shell::answer(&mut self.model, line)
    }

    pub fn trace(&mut self, on: bool) {
        self.model.cells.trace = on;
    }
}
