use std::borrow::Cow;
use std::collections::HashMap;

use crate::{Column, Feature, Kind, Value};

/// Features in the order of their file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// Those without a geometry are among them, so that positions match the file's.
    pub features: Vec<Feature>,
    /// The types that its file declares. [`schema`](Self::schema) has those of all attributes.
    pub columns: Vec<Column>,
    /// The name of the column that holds the ids, if they are the keys of a database table.
    pub key: Option<String>,
}

impl Layer {
    /// A column for each attribute, of a type that holds all its values.
    ///
    /// ```
    /// use polysect_layers::{Column, Feature, Kind, Layer, Value};
    ///
    /// let feature = |depth| Feature::of_paths(Vec::new(), vec![("depth".into(), depth)]);
    /// let wells = Layer::from_iter([Value::Null, Value::Integer(3), Value::Real(2.5)].map(feature));
    /// assert_eq!(wells.schema(), [Column::new("depth", Kind::Float64)]);
    /// ```
    pub fn schema(&self) -> Vec<Column> {
        let mut columns: Vec<_> = self.columns.iter().map(|it| (it.name.as_str(), Some(it.kind))).collect();
        let mut positions: HashMap<_, _> = columns.iter().map(|column| column.0).zip(0..).collect();
        // A column that a later value turns into floats must still hold the earlier ones, so it goes round again.
        let mut is_due = true;
        while std::mem::take(&mut is_due) {
            for (at, (name, value)) in self.features.iter().flat_map(|it| it.attributes.iter().enumerate()) {
                let is_in_place = columns.get(at).is_some_and(|column| column.0 == name);
                let at = if is_in_place { at } else { *positions.entry(name).or_insert(columns.len()) };
                columns.extend((at == columns.len()).then_some((name.as_str(), None)));
                let kind = columns[at].1.map(|kind| kind.widened(value)).or(value.kind());
                is_due |= (columns[at].1, kind) == (Some(Kind::Int64), Some(Kind::Float64));
                columns[at].1 = kind;
            }
        }
        let column = |(at, (name, kind)): (usize, (&str, Option<Kind>))| Column {
            crs: self.columns.get(at).and_then(|declared| declared.crs.clone()),
            ..Column::new(name, kind.unwrap_or(Kind::Text))
        };
        columns.into_iter().enumerate().map(column).collect()
    }

    /// The same for a format that has no decimals. A column of them is one of integers or floats if those
    /// hold every digit, and otherwise one of text.
    pub fn schema_without_decimals(&self) -> Vec<Column> {
        let mut columns = self.schema();
        for (at, column) in columns.iter_mut().enumerate() {
            let Kind::Decimal { scale, .. } = column.kind else { continue };
            let values = self.features.iter().map(|feature| feature.value(at, &column.name));
            let holds_all = |kind: &Kind| values.clone().all(|value| kind.widened(value) == *kind);
            let plain = [Kind::Int64, Kind::Float64].into_iter().skip(usize::from(scale > 0)).find(holds_all);
            column.kind = plain.unwrap_or(Kind::Text);
        }
        columns
    }

    /// The layer with its ids as a last attribute, for where features can have none of their own. The keys
    /// that a database made up, under the name `fid`, are dropped instead.
    pub fn with_ids_as_attribute(&self) -> Cow<'_, Self> {
        let mut name = self.key.clone().unwrap_or_else(|| "id".to_owned());
        // GDAL writes an attribute named `id` as the id too.
        let is_told = |it: &Feature| it.id == Value::Null || it.attribute(&name) == Some(&it.id);
        if name == "fid" || self.features.iter().all(is_told) {
            return Cow::Borrowed(self);
        }
        let columns = self.schema();
        while columns.iter().any(|column| column.name == name) {
            name.insert_str(0, "feature_");
        }
        let mut layer = Self { key: None, ..self.clone() };
        for feature in &mut layer.features {
            feature.attributes.push((name.clone(), std::mem::take(&mut feature.id)));
        }
        Cow::Owned(layer)
    }

    /// The same rows, with the geometry of each of the `shapes` in turn.
    #[must_use]
    pub fn with_geometries(&self, shapes: impl IntoIterator<Item = Feature>) -> Self {
        let row = |(shape, own): (Feature, &Feature)| Feature {
            id: own.id.clone(),
            attributes: own.attributes.clone(),
            ..shape
        };
        let features = shapes.into_iter().zip(&self.features).map(row).collect();
        Self { features, columns: self.schema(), key: self.key.clone() }
    }
}

impl FromIterator<Feature> for Layer {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        Self { features: features.into_iter().collect(), ..Self::default() }
    }
}
