//! The pack against the official test documentation and OpenAPI documents.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::{Map, Value, json};

use super::{PACK, items, text};
use crate::support::{Workspace, repository, shared};

#[test]
#[ignore = "reads ../shared"]
fn cases_and_their_links_are_those_of_the_test_documentation() {
    let workspace = Workspace::new();
    workspace.write("empty.har", r#"{"log": {"entries": []}}"#);
    let report = workspace.check(&["empty.har", "--pack", PACK]);
    let ours: BTreeMap<_, _> = items(&report["cases"])
        .map(|case| (text(&case["id"]), case))
        .collect();

    let table = fs::read_to_string(shared("cdr/reference/testdoc/cases-1.0.2.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = (table.lines().skip(1))
        .map(|line| line.split('\t').collect())
        .collect();
    assert_eq!(rows.len(), 209);
    for row in rows {
        let [suite, scenario, id, method, path, assertions, ..] = row[..] else {
            panic!("{row:?}");
        };
        assert_eq!(ours[id]["groups"], json!([suite, scenario]), "{id}");
        let request = format!("{method} {} with ", path.replace("servicePointId", "id"));
        assert!(text(&ours[id]["hint"]).starts_with(&request), "{id}");
        let shown = workspace.run(&["rules", "show", id, "--pack", PACK]);
        let official = assertions.split(',').collect();
        assert_eq!(assertion_ids(&shown.stdout), official, "{id}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_finished_cases_that_edition_2_4_0_adds_have_their_ids_scenarios_and_assertions() {
    let workspace = Workspace::new();
    workspace.write("empty.har", r#"{"log": {"entries": []}}"#);
    let report = workspace.check(&["empty.har", "--pack", PACK]);
    let documentation = read_json("cdr/reference/testdoc/test-suite-2.4.0.json");
    let table = fs::read_to_string(shared("cdr/reference/testdoc/assertion-ids.tsv")).unwrap();
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let first_ids: BTreeMap<&str, &str> = rows
        .filter(|row| !row[0].is_empty())
        .map(|row| (row[1], row[0]))
        .collect();

    let mut added = 0;
    for (scenario, written) in documentation["scenarios"].as_object().unwrap() {
        for id in items(&written["sequence"]).filter_map(|step| step["testCase"].as_str()) {
            let Some(case) = items(&report["cases"]).find(|case| case["id"] == id) else {
                continue;
            };
            added += 1;
            let number = |id: &str| id.rsplit('.').next().unwrap().parse::<u32>().unwrap();
            assert_eq!(number(&text(&case["groups"][1])), number(scenario), "{id}");
            let official =
                items(&documentation["testCases"][id]["assertions"]).filter_map(Value::as_str);
            let official = official
                .map(|rule| first_ids.get(rule).copied().unwrap_or(rule))
                .collect();
            let shown = workspace.run(&["rules", "show", id, "--pack", PACK]);
            assert_eq!(assertion_ids(&shown.stdout), official, "{id}");
        }
    }
    assert_eq!(added, 112);
}

#[test]
#[ignore = "reads ../shared"]
fn every_assertion_is_a_rule() {
    let documentation = read_json("cdr/reference/testdoc/test-suite-1.0.2.json");
    let official = documentation["assertions"].as_object().unwrap().keys();
    let later = read_json("cdr/reference/testdoc/test-suite-2.4.0.json");
    let added = later["assertions"].as_object().unwrap().keys();
    let added = added.filter(|id| ["A.EAA", "A.CAC", "A.CAA"].contains(&&id[..5]));
    let official: BTreeSet<&str> = official.chain(added).map(String::as_str).collect();
    let listed = Workspace::new().run(&["rules", "list", "--pack", PACK]);
    assert_eq!(official.len(), 57 + 10);
    assert_eq!(assertion_ids(&listed.stdout), official);
}

/// The ids that start a line.
fn assertion_ids(output: &str) -> BTreeSet<&str> {
    let lines = output.lines();
    let first_words = lines.filter_map(|line| line.split_whitespace().next());
    first_words.filter(|word| word.starts_with("A.")).collect()
}

#[test]
#[ignore = "reads ../shared"]
fn schemas_agree_with_the_openapi_documents() {
    let ours = our_schemas();
    let on_both_legs = PAIRS.iter().flat_map(|(release, ours, theirs)| {
        ["cds_energy", "cds_energy_sdh"].map(|api| (format!("{api}-{release}"), ours, *theirs))
    });
    let at_dh = DH_PAIRS
        .iter()
        .map(|(api, ours, theirs)| (format!("{api}-1.36.0"), ours, std::slice::from_ref(theirs)));
    for (file, our_name, their_name) in on_both_legs.chain(at_dh) {
        let document = read_json(&format!("cdr/reference/openapi/{file}.json"));
        let theirs = document["components"]["schemas"].as_object().unwrap();
        let their_name = their_name.iter().find(|name| theirs.contains_key(**name));
        let official = Fields::of(theirs, their_name.unwrap());
        let mut own = Fields::of(&ours, our_name);
        if file.contains("sdh") {
            // One schema serves both holders, though only a DH has a use for this flag.
            own.remove("/errors/*/isSecondaryDataHolderError");
        }
        assert!(official.len() > 3, "{file}: {their_name:?} was not read");
        for path in official.keys().chain(own.keys()) {
            assert_eq!(
                own.get(path),
                official.get(path),
                "{file} {our_name} {path}"
            );
        }
    }
}

fn our_schemas() -> Map<String, Value> {
    let mut schemas = Map::new();
    for file in fs::read_dir(repository("rules/cdr-energy/schemas")).unwrap() {
        let yaml = fs::read_to_string(file.unwrap().path()).unwrap();
        let parsed: Value = serde_saphyr::from_str(&yaml).unwrap();
        schemas.extend(parsed["schemas"].as_object().unwrap().clone());
    }
    schemas
}

/// The release, our schema, and the official one under each name that it has.
#[rustfmt::skip]
const PAIRS: [(&str, &str, &[&str]); 9] = [
    ("1.33.1", "ServicePointList", &["EnergyServicePointListResponse"]),
    ("1.33.1", "ServicePointDetail", &["EnergyServicePointDetailResponse"]),
    ("1.36.0", "ServicePointListV2", &["EnergyServicePointListResponseV2"]),
    ("1.36.0", "ServicePointDetailV2", &["EnergyServicePointDetailResponseV2"]),
    ("1.36.0", "UsageList", &["EnergyUsageListResponse"]),
    ("1.36.0", "DerDetail", &["EnergyDerDetailResponse"]),
    ("1.36.0", "DerList", &["EnergyDerListResponse"]),
    ("1.36.0", "IdList", &["RequestServicePointIdListV1", "RequestSDHServicePointIdListV1"]),
    ("1.36.0", "ErrorList", &["PrimaryResponseErrorListV1", "ResponseErrorListV2"]),
];

/// The API, our schema and the official one. No release at hand has version 2 of billing, which version 3 builds on.
#[rustfmt::skip]
const DH_PAIRS: [(&str, &str, &str); 15] = [
    ("cds_energy", "PlanList", "EnergyPlanListResponse"),
    ("cds_energy", "PlanDetail", "EnergyPlanResponseV3"),
    ("cds_energy", "AccountList", "EnergyAccountListResponseV2"),
    ("cds_energy", "AccountDetail", "EnergyAccountDetailResponseV4"),
    ("cds_energy", "PaymentScheduleList", "EnergyPaymentScheduleResponse"),
    ("cds_energy", "ConcessionList", "EnergyConcessionsResponse"),
    ("cds_energy", "BalanceDetail", "EnergyBalanceResponse"),
    ("cds_energy", "BalanceList", "EnergyBalanceListResponse"),
    ("cds_energy", "InvoiceList", "EnergyInvoiceListResponse"),
    ("cds_energy", "TransactionListV3", "EnergyBillingListResponseV3"),
    ("cds_energy", "AccountIdList", "RequestAccountIdListV1"),
    ("cds_common", "CustomerSummary", "ResponseCommonCustomer"),
    ("cds_common", "CustomerDetail", "ResponseCommonCustomerDetailV2"),
    ("cds_common", "StatusDetail", "ResponseCommonDiscoveryStatus"),
    ("cds_common", "OutageList", "ResponseDiscoveryOutagesList"),
];

/// What a schema says of one field, in terms that both dialects share.
#[derive(Debug, Default, PartialEq)]
struct Field {
    json_type: String,
    /// The CDR field type, where it narrows the JSON type.
    cds_type: Option<String>,
    required: bool,
    nullable: bool,
    values: BTreeSet<String>,
    maximum: Option<u64>,
}

struct Fields<'a> {
    schemas: &'a Map<String, Value>,
    by_path: BTreeMap<String, Field>,
}

impl<'a> Fields<'a> {
    fn of(schemas: &'a Map<String, Value>, name: &str) -> BTreeMap<String, Field> {
        let by_path = BTreeMap::new();
        let mut fields = Self { schemas, by_path };
        fields.add("", &schemas[name]);
        // The official documents leave it to their prose that an optional field may be null.
        if !schemas.contains_key("IdList") {
            for (path, field) in &mut fields.by_path {
                field.nullable = !(field.required || path.is_empty() || path.ends_with('*'));
            }
        }
        fields.by_path
    }

    fn add(&mut self, path: &str, schema: &Value) {
        let field = self.by_path.entry(path.to_owned()).or_default();
        field.values.extend(items(&schema["enum"]).map(text));
        if let Some(json_type) = schema["type"].as_str() {
            field.json_type = json_type.to_owned();
        } else if !field.values.is_empty() {
            field.json_type = "string".to_owned();
        }
        field.cds_type = field.cds_type.take().or(cds_type(schema));
        field.nullable |= schema["nullable"] == true;
        field.maximum = field.maximum.or(schema["maximum"].as_u64());

        if let Some(target) = schema["$ref"].as_str() {
            self.add(path, &self.schemas[target.rsplit('/').next().unwrap()]);
        }
        items(&schema["allOf"]).for_each(|part| self.add(path, part));
        if let Some(item) = schema.get("items") {
            self.add(&format!("{path}/*"), item);
        }
        for (name, member) in schema["properties"].as_object().into_iter().flatten() {
            self.add(&format!("{path}/{name}"), member);
        }
        for name in items(&schema["required"]) {
            let member = self.by_path.entry(format!("{path}/{}", text(name)));
            member.or_default().required = true;
        }
    }
}

fn cds_type(schema: &Value) -> Option<String> {
    let stated = schema["x-cds-type"].as_str();
    let title = schema["title"].as_str().unwrap_or_default();
    let name = match (stated, schema["format"].as_str()) {
        (Some("ExternalRef"), _) => return None,
        (Some(stated), _) => stated,
        (_, Some("date")) => "DateString",
        (_, Some("date-time")) => "DateTimeString",
        (_, Some("uri")) => "URIString",
        _ if title == "ASCII text" => "ASCIIString",
        _ if title.starts_with("an amount") => "AmountString",
        _ if title.starts_with("a rate") => "RateString",
        _ if schema["minimum"] == 0 => "NaturalNumber",
        _ if schema["minimum"] == 1 => "PositiveInteger",
        _ => return None,
    };
    Some(name.to_owned())
}

fn read_json(path: &str) -> Value {
    serde_json::from_slice(&fs::read(shared(path)).unwrap()).unwrap()
}
