//! Two pages on the everyday records, and the structs that ramhorns renders them from.
use std::hint::black_box;

use ramhorns::{Content, Template};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::everyday;
use crate::timer::Timer;
use crate::workload::{Group, Workload, leak};

const RECEIPT: [&str; 2] = [
    "<h1>Order {{ order.id }}</h1><p>Dear {{ order.customer.name }},{{ if order.coupon }} your coupon {{ order.coupon }} \
was applied.{{ endif }}</p>\n<table>{{ each line in order.items }}<tr><td>{{ line.sku }}</td><td>{{ line.title }}\
{{ if line.gift }} <em>(gift)</em>{{ endif }}</td><td>{{ line.qty }}</td><td>{{ line.cents }}</td></tr>\n{{ endeach }}\
</table><footer>Sent to {{ order.customer.email }} on {{ order.placed }}.</footer>",
    "{{#order}}<h1>Order {{id}}</h1><p>Dear {{#customer}}{{name}}{{/customer}},{{#coupon}} your coupon {{coupon}} \
was applied.{{/coupon}}</p>\n<table>{{#items}}<tr><td>{{sku}}</td><td>{{title}}\
{{#gift}} <em>(gift)</em>{{/gift}}</td><td>{{qty}}</td><td>{{cents}}</td></tr>\n{{/items}}\
</table><footer>Sent to {{#customer}}{{email}}{{/customer}} on {{placed}}.</footer>{{/order}}",
];

const POD_PAGE: [&str; 2] = [
    "<header><h1>{{ object.metadata.name }}</h1><small>{{ object.kind }} in {{ object.metadata.namespace }}</small></header>\n\
{{ each c in object.spec.containers }}<section><h2>{{ c.name }}</h2><code>{{ c.image }}</code>\n\
{{ if c.ports }}{{ else }}<p>No ports.</p>{{ endif }}<ul>{{ each p in c.ports }}<li>{{ p.containerPort }}/{{ p.protocol }}</li>{{ endeach }}</ul>\n\
<dl>{{ each e in c.env }}<dt>{{ e.name }}</dt><dd>{{ e.value }}</dd>{{ endeach }}</dl></section>\n{{ endeach }}<hr>",
    "{{#object}}<header><h1>{{#metadata}}{{name}}{{/metadata}}</h1><small>{{kind}} in {{#metadata}}{{namespace}}{{/metadata}}</small></header>\n\
{{#spec}}{{#containers}}<section><h2>{{name}}</h2><code>{{image}}</code>\n\
{{^ports}}<p>No ports.</p>{{/ports}}<ul>{{#ports}}<li>{{containerPort}}/{{protocol}}</li>{{/ports}}</ul>\n\
<dl>{{#env}}<dt>{{name}}</dt><dd>{{value}}</dd>{{/env}}</dl></section>\n{{/containers}}{{/spec}}<hr>{{/object}}",
];

macro_rules! contents {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $kind:ty),* })*) => {
        $(#[derive(Deserialize, Content)] struct $name { $($(#[$attribute])* $field: $kind),* })*
    };
}
contents! {
    Sale { order: Order }
    Order { id: i64, placed: String, coupon: Option<String>, customer: Customer, items: Vec<Line> }
    Customer { name: String, email: String }
    Line { sku: String, title: String, qty: i64, cents: i64, gift: bool }
    Admission { object: Pod }
    Pod { kind: String, metadata: Metadata, spec: Spec }
    Metadata { name: String, namespace: String }
    Spec { containers: Vec<Container> }
    Container { name: String, image: String, #[serde(default)] ports: Vec<Port>, env: Vec<Setting> }
    Port { #[serde(rename = "containerPort")] #[ramhorns(rename = "containerPort")] number: i64, protocol: String }
    Setting { name: String, value: String }
}

/// The two workloads. ramhorns gives their answers.
pub fn all() -> [Workload; 2] {
    fn page<C: Content + DeserializeOwned>(name: &str, data: &str, [ours, theirs]: [&str; 2]) -> Workload {
        let template = Template::new(theirs).unwrap();
        let records = everyday::records(data, |json| json!(template.render(&C::deserialize(json).unwrap())));
        let (name, dialect, peers) = (name.into(), "htx".into(), [("mustache".into(), theirs.into())].into());
        Workload { name, group: Group::Pages, structs: None, dialect, source: ours.into(), peers, records }
    }
    [page::<Sale>("receipt", "order", RECEIPT), page::<Admission>("pod_page", "pod", POD_PAGE)]
}

/// Registers ramhorns, if `w` is one of them.
pub fn add(t: &mut Timer, w: &'static Workload) {
    fn add<C: Content + DeserializeOwned + 'static>(t: &mut Timer, w: &'static Workload) {
        let template = leak(Template::new(w.peers["mustache"].as_str()).unwrap());
        let data = w.records.iter().map(|record| C::deserialize(&record.json).unwrap()).collect();
        t.add_each(&w.name, "ramhorns", "eval", data, move |data| black_box(template).render(&*data));
    }
    match w.name.as_str() {
        "receipt" => add::<Sale>(t, w),
        "pod_page" => add::<Admission>(t, w),
        _ => {}
    }
}
