//! What can supply power at a bus, and the rules by which energy is stored.

use std::iter::Sum;
use std::ops::{Add, AddAssign, RangeInclusive};

use serde::{Deserialize, Serialize};

/// What is at a bus, new and existing together. The same type holds a slope: what one more unit of each field saves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Resources {
    /// The ratings of the generators and of the battery.
    pub generator: f64,
    pub battery: f64,
    /// The energy that the battery can hold.
    pub energy: f64,
    pub solar: f64,
}

/// How fuel and charge run out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Storage {
    /// `None` also where there is enough to run flat out for the whole event.
    pub fuel_hours: Option<f64>,
    pub round_trip: f64,
    pub initial_charge: f64,
}

impl Resources {
    pub fn generator(generator: f64) -> Self {
        Self { generator, ..Self::default() }
    }

    pub fn battery(battery: f64, energy: f64) -> Self {
        Self { battery, energy, ..Self::default() }
    }

    pub fn solar(solar: f64) -> Self {
        Self { solar, ..Self::default() }
    }

    /// The rating of all that forms a grid. Each unit of it gives reactive power alike.
    pub fn rating(self) -> f64 {
        self.generator + self.battery
    }

    /// Whether it can energise an island. One with nothing that can is dark, and its solar gives nothing.
    pub fn forms_grid(self) -> bool {
        self.rating() > 0.0
    }

    /// The most active power that it gives under this much sun.
    pub fn most_output(self, sun: f64) -> f64 {
        self.rating() + sun * self.solar
    }

    pub fn fields(self) -> [f64; 4] {
        [self.generator, self.battery, self.energy, self.solar]
    }

    pub fn times(self, factor: f64) -> Self {
        let [generator, battery, energy, solar] = self.fields().map(|field| field * factor);
        Self { generator, battery, energy, solar }
    }

    /// The greater of each field.
    pub fn max(self, other: Self) -> Self {
        let [generator, battery, energy, solar] = [0, 1, 2, 3].map(|at| self.fields()[at].max(other.fields()[at]));
        Self { generator, battery, energy, solar }
    }

    /// What `amount` saves at these slopes.
    pub fn dot(self, amount: Self) -> f64 {
        self.generator * amount.generator
            + self.battery * amount.battery
            + self.energy * amount.energy
            + self.solar * amount.solar
    }
}

impl Storage {
    /// What an hour at these powers takes out of a battery.
    pub fn drawn(&self, discharge: f64, charge: f64) -> f64 {
        discharge - self.round_trip * charge
    }

    /// What may have been taken out of a battery, net, by the end of any period.
    pub fn drawable(&self, energy: f64) -> RangeInclusive<f64> {
        (self.initial_charge - 1.0) * energy..=self.initial_charge * energy
    }
}

impl Add for Resources {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            generator: self.generator + other.generator,
            battery: self.battery + other.battery,
            energy: self.energy + other.energy,
            solar: self.solar + other.solar,
        }
    }
}

impl AddAssign for Resources {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Resources {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), Self::add)
    }
}
