//! An answer as GeoJSON (RFC 7946): a feature for each line, then one for each bus, so that buses are drawn on top.

use serde::{Serialize, Serializer};
use serde_json::json;

use super::elements::{self, Column};
use super::{Degrees, Dossier};
use crate::draw::Looks;
use crate::edit::Value;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    /// Null where coordinates are lacking: no place is made up.
    geometry: Option<Geometry>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point([f64; 2]),
    LineString([[f64; 2]; 2]),
}

/// One row of a table, after the kind of thing that it is.
struct Properties<'a> {
    kind: &'static str,
    columns: &'a [Column],
    row: usize,
}

/// One feature to a line of text. Fails if the coordinates are not degrees.
pub(crate) fn geojson(dossier: &Dossier) -> Result<String, String> {
    let (scenario, overlay) = (&dossier.scenario, dossier.subject.overlay());
    let (degrees, looks) = (Degrees::of(&scenario.feeder)?, Looks::new(scenario, &overlay));
    let [line_columns, bus_columns] = [elements::lines, elements::buses].map(|table| table(scenario, &overlay, &looks));
    let lines = scenario.feeder.lines.iter().enumerate().map(|(row, line)| Feature {
        geometry: degrees
            .position(&line.from)
            .zip(degrees.position(&line.to))
            .map(|ends| Geometry::LineString(ends.into())),
        properties: Properties { kind: "line", columns: &line_columns, row },
    });
    let buses = scenario.feeder.buses.iter().enumerate().map(|(row, bus)| Feature {
        geometry: degrees.position(&bus.id).map(Geometry::Point),
        properties: Properties { kind: "bus", columns: &bus_columns, row },
    });
    let written = |feature| serde_json::to_string(&feature).expect("a feature has only strings as keys");
    let features: Vec<String> = lines.chain(buses).map(written).collect();
    let description: Vec<String> =
        [dossier.remark.clone(), Some(dossier.sentence()), degrees.omissions()].into_iter().flatten().collect();
    Ok(format!(
        "{{\"type\":\"FeatureCollection\",\"name\":{},\"description\":{},\"features\":[\n{}\n]}}\n",
        json!(scenario.name),
        json!(description.join(" ")),
        features.join(",\n")
    ))
}

impl Serialize for Properties<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let property = |column: &Column| {
            let value = match &column.values[self.row] {
                Value::Number(number) => json!(number),
                Value::Blank => json!(null),
                Value::Flag(flag) => json!(flag),
                Value::Text(text) => json!(text),
            };
            (column.key, value)
        };
        serializer.collect_map([("kind", json!(self.kind))].into_iter().chain(self.columns.iter().map(property)))
    }
}
