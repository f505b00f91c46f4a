use acc_sim::Config;
use reqwest::Method;
use serde_json::json;

use crate::harness::{Acc, START, scenario, send};

const ORDERS: &str = "/cost/v1/containers/p1/change-orders";

#[tokio::test]
async fn each_kind_is_a_list_of_its_own() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    acc.put("pco", json!({"id": "new", "updatedAt": START}));
    acc.put("pco", json!({"id": "old", "updatedAt": "2026-03-01T12:00:00.000Z"}));
    acc.put("sco", json!({"id": "sub"}));
    let since = format!("pco?filter[lastModifiedSince]={START}");
    for (path, ids) in
        [("pco", "new old"), ("pco?offset=1", "old"), (&since, "new"), ("sco", "sub")]
    {
        assert_eq!(bob.get(&format!("{ORDERS}/{path}")).await.ids(), ids);
    }
    for (path, status) in [("issues", 404), ("pco/new", 404), ("pco?sort=number", 400)] {
        assert_eq!(bob.get(&format!("{ORDERS}/{path}")).await.status, status, "{path}");
    }
}

#[tokio::test]
async fn it_takes_both_the_module_and_cost_access() {
    let acc = Acc::start().await;
    let bob = acc.sign_in("bob").await;
    acc.put("rfq", json!({"id": "quote"}));
    for (modules, user, status) in [("cost", "bob", 200), ("cost", "ann", 403), ("pco", "bob", 403)]
    {
        acc.apply(
            json!({"op": "setProject", "project": "p1", "modules": [modules], "costUsers": [user]}),
        );
        assert_eq!(bob.get(&format!("{ORDERS}/rfq")).await.status, status);
        assert_eq!(acc.simulator.visible("bob").len(), usize::from(status == 200));
    }
}

#[tokio::test]
async fn a_container_outside_the_us_needs_its_region_header() {
    let mut scenario = scenario();
    scenario["hubs"][0]["region"] = "EMEA".into();
    let acc = Acc::serving(scenario, Config::default()).await;
    let bob = acc.sign_in("bob").await;
    for (header, region, status) in
        [("region", "EMEA", 200), ("region", "US", 404), ("x-ads-region", "EMEA", 404)]
    {
        let request = bob.request(Method::GET, &format!("{ORDERS}/oco")).header(header, region);
        assert_eq!(send(request).await.status, status, "{header}: {region}");
    }
}
