//! The objects that a script defines. Each class keeps what OpenDSS keeps, and a property has the side effects that
//! it has there.

mod carson;
mod classes;
mod control;
mod geometry;
mod inverter;
mod line;
mod load;
mod matrix;
mod object;
mod shape;
mod shunt;
mod supply;
mod transformer;
mod wire;

use rustc_hash::FxHashMap;

use self::carson::Earth;
pub use self::classes::Class;
pub use self::control::ControlKind;
pub use self::matrix::Matrix;
pub use self::object::{Data, Object, Place, Removal};
pub use self::shape::Listing;
pub use self::supply::Capacity;
pub use self::transformer::Transformer;
use super::syntax::value::{Fault, Value};

/// A bus, with its x and y.
pub type Coordinates = (String, f64, f64);

#[derive(Default)]
pub struct Circuit {
    /// Absent until `New Circuit`.
    pub name: Option<String>,
    pub objects: Vec<Object>,
    /// By class, and by name in lower case.
    by_name: FxHashMap<(&'static str, String), usize>,
    /// The switch controls, fuses, reclosers and relays among the objects.
    pub controls: Vec<usize>,
    pub options: Options,
    pub coordinates: Vec<Coordinates>,
}

pub struct Options {
    pub load_multiplier: f64,
    pub year: i32,
    /// The factor by which load grows in a year.
    pub growth: f64,
    /// Line-to-line kV.
    pub voltage_bases: Vec<f64>,
    /// The bases that `SetkVBase` gives, by bus in lower case.
    pub bus_kv: FxHashMap<String, f64>,
    pub hertz: f64,
    pub earth: Earth,
    /// Whether one phase stands for all three.
    pub positive_sequence: bool,
    pub allows_duplicates: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            load_multiplier: 1.0,
            year: 0,
            growth: 1.025,
            voltage_bases: Vec::new(),
            bus_kv: FxHashMap::default(),
            hertz: 60.0,
            earth: Earth::Deri,
            positive_sequence: false,
            allows_duplicates: false,
        }
    }
}

impl Circuit {
    /// What `Clear` leaves.
    pub fn cleared(&self) -> Self {
        Self { options: Options { hertz: self.options.hertz, ..Options::default() }, ..Self::default() }
    }

    /// Starts a circuit. Of an earlier one only the line codes and their like remain.
    pub fn begin(&mut self, name: &str) {
        if self.name.is_some() {
            let earlier = std::mem::replace(self, self.cleared());
            earlier.objects.into_iter().filter(|object| object.class.is_library()).for_each(|object| self.push(object));
        }
        self.name = Some(name.to_owned());
    }

    pub fn add(&mut self, class: &'static Class, name: &str, place: Place) -> usize {
        let mut object = Object::new(class, name, place);
        if let Data::Line(line) = &mut object.data {
            line.earth = self.options.earth;
        }
        self.push(object);
        self.objects.len() - 1
    }

    fn push(&mut self, object: Object) {
        self.by_name.insert((object.class.name, object.name.to_lowercase()), self.objects.len());
        self.controls.extend(matches!(object.data, Data::Control(_)).then_some(self.objects.len()));
        self.objects.push(object);
    }

    pub fn find(&self, class: &'static str, name: &str) -> Option<usize> {
        self.by_name.get(&(class, name.to_lowercase())).copied()
    }

    /// The object that a property names.
    fn named(&self, class: &'static str, name: Value) -> Result<&Data, Fault> {
        let index = self.find(class, name.text).ok_or_else(|| format!("names no {class} defined before it"))?;
        Ok(&self.objects[index].data)
    }

    /// Sets one property, given by its full name in lower case.
    pub fn set(&mut self, index: usize, property: &str, value: Value) -> Result<(), Fault> {
        let object = &mut self.objects[index];
        match (property, &mut object.data) {
            ("enabled", _) => object.enabled = value.is_yes(),
            ("bus1", _) => object.connect(0, value.connection()?),
            ("bus2", _) => object.connect(1, value.connection()?),
            ("bus", Data::Transformer(unit)) => {
                let winding = unit.active;
                object.connect(winding, value.connection()?);
            }
            ("buses", Data::Transformer(unit)) => {
                unit.active = unit.windings.len() - 1;
                for (winding, bus) in value.items().take(unit.windings.len()).enumerate() {
                    object.connect(winding, bus.connection()?);
                }
            }
            ("like", _) => {
                let class = object.class.name;
                let model = self.named(class, value)?.clone();
                self.objects[index].make_like(model);
            }
            _ => {
                // The object is taken out, so that it can look at the others and act on them.
                let mut data = std::mem::replace(&mut object.data, Data::Other);
                let outcome = data.set(property, value, self);
                self.objects[index].data = data;
                return outcome;
            }
        }
        Ok(())
    }

    /// Does what OpenDSS does at the end of each command that edits an object.
    pub fn finish(&mut self, index: usize) {
        match &mut self.objects[index].data {
            Data::Load(load) => load.finish(),
            Data::LineCode(code) => code.finish(),
            &mut Data::Control(control) => control.finish(self),
            _ => {}
        }
    }
}
