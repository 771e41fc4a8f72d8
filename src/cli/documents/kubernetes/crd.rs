//! Custom resource definitions, whose rules see `self` as the schema around them describes it.

use polyexpr::{Options, Type, Value};

use super::{closed, typed};
use crate::documents::walk::{Site, Walk, items_of, text_of};
use crate::files::FileNode;

fn is_set(node: &FileNode, key: &str) -> bool {
    node.get(key).and_then(|flag| flag.value.as_bool()) == Some(true)
}

impl<'w> Walk<'w> {
    pub(super) fn definition(&mut self, spec: &'w FileNode, options: &Options) {
        for root in items_of(spec, "versions").filter_map(|version| version.get("schema")?.get("openAPIV3Schema")) {
            self.structure(root, true, options);
        }
    }

    /// Finds the rules at and below `schema`, and gives what CEL sees there as a JSON Schema.
    fn structure(&mut self, schema: &'w FileNode, is_root: bool, options: &Options) -> Value {
        let mut inside = |inner: &'w FileNode| self.structure(inner, false, options);
        let listed = schema.get("properties").map_or(&[][..], FileNode::entries);
        let properties = listed.iter().map(|(name, property)| (name.text(), inside(property))).collect();
        let (items, values) =
            (schema.get("items").map(&mut inside), schema.get("additionalProperties").map(&mut inside));
        let is_resource = is_root || is_set(schema, "x-kubernetes-embedded-resource");
        let seen = match (text_of(schema, "type"), text_of(schema, "format")) {
            _ if is_set(schema, "x-kubernetes-int-or-string") => {
                Value::map([("type", Value::list(["integer", "string"]))])
            }
            ("string", "byte") => typed(Type::Bytes),
            ("string", "duration") => typed(Type::Duration),
            ("string", "date" | "date-time") => typed(Type::Timestamp),
            ("string", _) => typed(Type::String),
            ("integer", _) => typed(Type::Int),
            ("number", _) => typed(Type::Double),
            ("boolean", _) => typed(Type::Bool),
            ("array", _) => Value::map([("type", "array".into()), ("items", items.unwrap_or(true.into()))]),
            ("object", _) => object(schema, properties, values, is_resource),
            ("", _) => true.into(),
            _ => {
                let message = "`type` must be `object`, `array`, `string`, `integer`, `number` or `boolean`";
                self.misshapen(schema.get("type").unwrap_or(schema), message);
                true.into()
            }
        };
        for entry in self.entries_of(schema, "x-kubernetes-validations") {
            let old = if is_set(entry, "optionalOldSelf") { optional(&seen) } else { seen.clone() };
            let scope = options.clone().schema(closed(Value::map([("self", seen.clone()), ("oldSelf", old)])));
            let sites =
                [self.required(entry, "rule", scope.clone().result_types([Type::Bool])), self.message(entry, &scope)];
            sites.into_iter().flatten().for_each(|site| self.add(Site { is_strictly_typed: true, ..site }));
        }
        seen
    }
}

fn object(schema: &FileNode, mut properties: Vec<(&str, Value)>, values: Option<Value>, is_resource: bool) -> Value {
    let is_described = !properties.is_empty();
    if is_resource {
        let text = || typed(Type::String);
        let names = Value::map([("name", text()), ("generateName", text())]);
        let metadata =
            Value::map([("type", "object".into()), ("properties", names), ("additionalProperties", true.into())]);
        properties.extend([("apiVersion", text()), ("kind", text()), ("metadata", metadata)]);
    }
    let others = values
        .or_else(|| (!is_described || is_set(schema, "x-kubernetes-preserve-unknown-fields")).then(|| true.into()));
    match others {
        None => closed(Value::map(properties)),
        Some(values) if properties.is_empty() => {
            Value::map([("type", "object".into()), ("additionalProperties", values)])
        }
        Some(others) => Value::map([
            ("type", "object".into()),
            ("properties", Value::map(properties)),
            ("additionalProperties", others),
        ]),
    }
}

fn optional(content: &Value) -> Value {
    Value::map([("x-cel-type", Type::Optional.cel_name().into()), ("items", content.clone())])
}
