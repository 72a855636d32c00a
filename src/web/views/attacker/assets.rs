//! The defender's generators, batteries and solar: placed, sized and taken back, within the offer.

use leptos::prelude::*;

use super::Game;
use super::moves::entry;
use super::picker::picker;
use crate::edit::fields;
use crate::report::{Asset, AssetKind};
use crate::scenario::{Battery, Bus, Generator, Plan, Scenario, Solar};
use crate::web::ui::format::{count, kw, kwh, named};

/// A typed size may miss the end of its range by this share, which is rounding.
const ROUNDING: f64 = 1e-9;
/// A battery's duration to start from.
const USUAL_HOURS: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Size {
    Power,
    Energy,
}

/// The least and the most kW on offer at a bus.
fn ratings(scenario: &Scenario, kind: AssetKind, bus: &Bus) -> [f64; 2] {
    let Scenario { generators, batteries, .. } = scenario;
    match kind {
        AssetKind::Generator => [generators.min_kw, generators.max_kw],
        AssetKind::Battery => [batteries.min_kw, batteries.max_kw].map(|end| end.unwrap_or(0.0)),
        AssetKind::Solar => [0.0, bus.max_new_solar_kw],
    }
}

/// The least and the most kWh on offer for a battery of this rating.
fn energies(scenario: &Scenario, kw: f64) -> [f64; 2] {
    [scenario.batteries.min_hours, scenario.batteries.max_hours].map(|hours| hours.unwrap_or(0.0) * kw)
}

fn find(plan: &Plan, kind: AssetKind, bus: &str) -> Option<Asset> {
    Asset::bought(plan).find(|(at, asset)| *at == bus && asset.kind == kind).map(|(_, asset)| asset)
}

/// Gives the asset of a kind at a bus these kW and kWh, or takes it back.
fn set(plan: &mut Plan, kind: AssetKind, bus: &str, size: Option<[f64; 2]>) {
    fn put<T>(list: &mut Vec<T>, is_it: impl Fn(&T) -> bool, item: Option<T>) {
        let at = list.iter().position(is_it).inspect(|&at| drop(list.remove(at))).unwrap_or(list.len());
        item.into_iter().for_each(|item| list.insert(at, item));
    }
    let Plan { generators, batteries, solar, .. } = plan;
    match kind {
        AssetKind::Generator => put(generators, |unit| unit.bus == bus, size.map(|[kw, _]| Generator::new(bus, kw))),
        AssetKind::Battery => put(batteries, |unit| unit.bus == bus, size.map(|[kw, kwh]| Battery::new(bus, kw, kwh))),
        AssetKind::Solar => put(solar, |unit| unit.bus == bus, size.map(|[kw, _]| Solar::new(bus, kw))),
    }
}

/// A first guess that the player can change: the middle of the range, or more if the bus itself needs it. Solar takes
/// all the room.
fn first_size(scenario: &Scenario, plan: &Plan, kind: AssetKind, id: &str) -> Result<[f64; 2], String> {
    let refusal = ["cannot take a generator", "cannot take a battery", "has no room for solar"][kind as usize];
    let bus = scenario.feeder.buses.iter().find(|bus| bus.id == id && kind.suits(bus));
    let bus = bus.ok_or_else(|| format!("{} {refusal}.", named("Bus", id)))?;
    let ([least, most], generators, batteries) =
        (ratings(scenario, kind, bus), scenario.generators.max_count, scenario.batteries.max_count);
    let allowed = match kind {
        AssetKind::Generator if plan.generators.len() >= generators => count(generators, "generator"),
        AssetKind::Battery if plan.batteries.len() >= batteries => count(batteries, "battery"),
        AssetKind::Solar => return Ok([most, 0.0]),
        _ => {
            let rating = f64::midpoint(least, most).max(bus.p_kw).min(most);
            let [least, most] = energies(scenario, rating);
            return Ok([rating, (USUAL_HOURS * rating).max(least).min(most)]);
        }
    };
    Err(format!("This study allows {allowed}."))
}

impl Game {
    /// Places an asset at a bus, or takes back the one that is there.
    pub(super) fn toggle_asset(self, kind: AssetKind, bus: &str) {
        let (scenario, plan) = (self.app.scenario.get_untracked(), self.choice.get_untracked().plan);
        match find(&plan, kind, bus).is_none().then(|| first_size(&scenario, &plan, kind, bus)).transpose() {
            Ok(size) => self.change(|choice| set(&mut choice.plan, kind, bus, size)),
            Err(reason) => self.app.notices.hint(reason),
        }
    }

    /// A battery whose rating changes keeps its kWh, as far as the offer allows.
    fn resize(self, kind: AssetKind, id: &str, size: Size, typed: &str) {
        let (scenario, plan) = (self.app.scenario.get_untracked(), self.choice.get_untracked().plan);
        let bus = scenario.feeder.buses.iter().find(|bus| bus.id == id);
        let Some((bus, asset)) = bus.zip(find(&plan, kind, id)) else { return };
        let (field, [least, most]) = match size {
            Size::Power => ("generators.max_kw", ratings(&scenario, kind, bus)),
            Size::Energy => ("feeder.buses[#].battery_kwh", energies(&scenario, asset.kw)),
        };
        let figure = fields::at(field).number(typed, self.app.currency.get_untracked()).ok();
        let Some(figure) =
            figure.filter(|figure| (least * (1.0 - ROUNDING)..=most * (1.0 + ROUNDING)).contains(figure))
        else {
            return self.app.notices.hint(match size {
                Size::Power => format!("Enter a rating from {} to {}.", kw(least), kw(most)),
                Size::Energy => format!("A battery of {} holds from {} to {}.", kw(asset.kw), kwh(least), kwh(most)),
            });
        };
        let (rating, energy) =
            if size == Size::Power { (figure, asset.kwh.unwrap_or(0.0)) } else { (asset.kw, figure) };
        let [least, most] = energies(&scenario, rating);
        self.change(|choice| set(&mut choice.plan, kind, id, Some([rating, energy.max(least).min(most)])));
    }
}

/// The list's entries, which stay in place while their sizes change.
pub(super) fn entries(game: Game) -> AnyView {
    let placed = Memo::new(move |_| {
        Asset::bought(&game.choice.read().plan).map(|(bus, asset)| (asset.kind, bus.clone())).collect::<Vec<_>>()
    });
    (move || placed.get().into_iter().map(|(kind, bus)| asset_entry(game, kind, bus)).collect_view()).into_any()
}

fn asset_entry(game: Game, kind: AssetKind, bus: String) -> AnyView {
    let (name, bus) = (kind.investment().title(&bus), StoredValue::new(bus));
    let asset = move || find(&game.choice.read().plan, kind, &bus.read_value());
    let field = |size: Size, unit: &'static str| {
        let figure = move || {
            let figure = asset().and_then(|asset| if size == Size::Power { Some(asset.kw) } else { asset.kwh });
            figure.map_or(String::new(), |figure| ((figure * 100.0).round() / 100.0).to_string())
        };
        let resize = move |event: web_sys::Event| {
            game.resize(kind, &bus.get_value(), size, &event_target_value(&event));
            event_target::<web_sys::HtmlInputElement>(&event).set_value(&untrack(figure));
        };
        view! {
            <input inputmode="decimal" aria-label=format!("{name}, {unit}") prop:value=figure on:change=resize />
            <span class="muted" aria-hidden="true">{unit}</span>
        }
        .into_any()
    };
    let fields = (field(Size::Power, "kW"), (kind == AssetKind::Battery).then(|| field(Size::Energy, "kWh")));
    // Where kinds compete, their prices are part of the choice.
    let cost = move || {
        let scenario = Some(game.app.scenario.get()).filter(|_| game.kinds.read().len() > 1)?;
        let capital = scenario.currency.amount(asset()?.capital_cost(&scenario));
        Some(view! { <span class="price muted" title="Capital cost">{capital}</span> })
    };
    let sizes = view! { <span class="sizes">{fields}{cost}</span> };
    entry(name, sizes.into_any(), move || game.toggle_asset(kind, &bus.get_value()))
}

/// For each kind, the buses that can take one more.
pub(super) fn pickers(game: Game) -> AnyView {
    let of_kind = |kind: AssetKind| {
        let free = Memo::new(move |_| {
            let (scenario, choice, offered) =
                (game.app.scenario.get(), game.choice.read(), game.kinds.read().contains(&kind));
            let is_free = |bus: &&Bus| offered && kind.suits(bus) && find(&choice.plan, kind, &bus.id).is_none();
            scenario.feeder.buses.iter().filter(is_free).map(|bus| bus.id.clone()).collect()
        });
        let label = ["Bus for a generator", "Bus for a battery", "Bus for solar"][kind as usize];
        picker(label, "Place", free, move |id| game.toggle_asset(kind, &id))
    };
    Vec::from(AssetKind::ALL.map(of_kind)).into_any()
}
