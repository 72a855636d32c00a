//! What objects of every class have: a name, terminals that can be opened, and a place in the scripts.

use std::fmt;
use std::rc::Rc;

use super::control::{Control, Regulator};
use super::geometry::{Geometry, Spacing};
use super::inverter::{PvSystem, Storage};
use super::line::{Line, LineCode};
use super::load::Load;
use super::shape::{GrowthShape, LoadShape};
use super::shunt::{Capacitor, Reactor};
use super::supply::{Generator, Source};
use super::transformer::Transformer;
use super::wire::Wire;
use super::{Circuit, Class};
use crate::import::ImportError;
use crate::import::log::brief;
use crate::import::opendss::syntax::value::{Connection, Fault, Value};

/// A line of a script.
#[derive(Clone)]
pub struct Place {
    pub file: Rc<str>,
    pub line: usize,
}

impl Place {
    pub fn refuse(&self, cause: impl fmt::Display) -> ImportError {
        ImportError::at(self.to_string(), cause)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, line {}", self.file, self.line)
    }
}

pub struct Object {
    pub class: &'static Class,
    pub name: String,
    /// Where it is defined.
    pub place: Place,
    pub enabled: bool,
    pub removal: Option<Removal>,
    pub data: Data,
    terminals: Vec<Terminal>,
    /// The terminal that `Open` and `Close` act on when they name none.
    active_terminal: usize,
}

/// `Remove` takes out an element and all that lies beyond it.
#[derive(Clone, Copy)]
pub struct Removal {
    pub keeps_load: bool,
}

#[derive(Clone, Default)]
struct Terminal {
    connection: Option<Connection>,
    /// One bit for each open conductor.
    open: u32,
}

#[derive(Clone)]
pub enum Data {
    Source(Source),
    Line(Box<Line>),
    Reactor(Reactor),
    Capacitor(Capacitor),
    Transformer(Transformer),
    Load(Load),
    Generator(Generator),
    PvSystem(PvSystem),
    Storage(Storage),
    Regulator(Regulator),
    Control(Control),
    LineCode(LineCode),
    Geometry(Geometry),
    Spacing(Spacing),
    Wire(Wire),
    LoadShape(LoadShape),
    GrowthShape(GrowthShape),
    Other,
}

impl Data {
    pub(super) fn set(&mut self, property: &str, value: Value, circuit: &mut Circuit) -> Result<(), Fault> {
        match self {
            Self::Source(source) => source.set(property, value),
            Self::Line(line) => line.set(property, value, circuit),
            Self::Reactor(reactor) => reactor.set(property, value, circuit.options.hertz),
            Self::Capacitor(capacitor) => capacitor.set(property, value),
            Self::Transformer(unit) => unit.set(property, value, circuit),
            Self::Load(load) => load.set(property, value, circuit),
            Self::Generator(generator) => generator.set(property, value),
            Self::PvSystem(solar) => solar.set(property, value),
            Self::Storage(battery) => battery.set(property, value),
            Self::Regulator(regulator) => regulator.set(property, value, circuit),
            Self::Control(control) => control.set(property, value, circuit),
            Self::LineCode(code) => code.set(property, value),
            Self::Geometry(geometry) => geometry.set(property, value, circuit),
            Self::Spacing(spacing) => spacing.set(property, value, circuit),
            Self::Wire(wire) => wire.set(property, value),
            Self::LoadShape(shape) => shape.set(property, value),
            Self::GrowthShape(shape) => shape.set(property, value),
            Self::Other => Ok(()),
        }
    }
}

impl Object {
    pub(super) fn new(class: &'static Class, name: &str, place: Place) -> Self {
        let (name, data) = (name.to_owned(), (class.new)());
        Self { class, name, place, enabled: true, removal: None, data, terminals: Vec::new(), active_terminal: 0 }
    }

    /// `Class.name`, for a message.
    pub fn title(&self) -> String {
        format!("{}.{}", self.class.name, brief(&self.name))
    }

    /// Refuses the import, with a cause that follows the object's title.
    pub fn refuse(&self, cause: impl fmt::Display) -> ImportError {
        self.place.refuse(format!("{} {cause}", self.title()))
    }

    pub fn connection(&self, terminal: usize) -> Option<&Connection> {
        self.terminals.get(terminal)?.connection.as_ref()
    }

    pub fn is_open(&self, terminal: usize, conductor: usize) -> bool {
        self.terminals.get(terminal).is_some_and(|terminal| terminal.open >> conductor & 1 == 1)
    }

    /// Makes a terminal, counted from 1, the active one if the object has it.
    pub fn choose_terminal(&mut self, number: usize) {
        let terminals = match &self.data {
            Data::Transformer(unit) => unit.windings.len(),
            Data::Load(_) | Data::Generator(_) | Data::PvSystem(_) | Data::Storage(_) => 1,
            _ => 2,
        };
        if (1..=terminals).contains(&number) {
            self.active_terminal = number - 1;
        }
    }

    /// Opens or closes the conductors, one to a bit, of a terminal counted from 1.
    pub fn switch(&mut self, number: usize, conductors: u32, open: bool) {
        self.choose_terminal(number);
        let terminal = self.terminal(self.active_terminal);
        terminal.open = if open { terminal.open | conductors } else { terminal.open & !conductors };
    }

    pub(super) fn connect(&mut self, terminal: usize, connection: Connection) {
        self.terminal(terminal).connection = Some(connection);
    }

    fn terminal(&mut self, terminal: usize) -> &mut Terminal {
        self.terminals.resize(self.terminals.len().max(terminal + 1), Terminal::default());
        &mut self.terminals[terminal]
    }

    /// `like=`, which copies no buses, and not all of a line or a load.
    pub(super) fn make_like(&mut self, model: Data) {
        self.enabled = true;
        match (&mut self.data, model) {
            (Data::Line(line), Data::Line(model)) => line.make_like(*model),
            (Data::Load(load), Data::Load(model)) => load.make_like(model),
            (Data::Transformer(unit), Data::Transformer(model)) => unit.make_like(model),
            (data, model) => *data = model,
        }
    }
}
