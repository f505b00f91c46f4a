//! Writes records and grants as sync would, for `just bench`, since a thousand people's first sync of
//! a million records would take days. Its argument is the data folder of a server, which may be running.
//!
//! Each line of input is a JSON list of [`Order`]s, which commit together. Each line of output lists
//! the keys that were made.

use std::collections::HashMap;
use std::path::PathBuf;

use jiff::Timestamp;
use omnisearch_core::{Email, ProjectKey, Record};
use omnisearch_store::{Scope, SecretKey, Store, Subject, Tx};
use roaring::RoaringBitmap;
use secrecy::ExposeSecret;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A project's records are dealt out among these, since grants are stored for each module.
const MODULES: [&str; 4] = ["issues", "rfis", "submittals", "forms"];
const EVER: Timestamp = Timestamp::UNIX_EPOCH;

/// A project is named by its id, and must exist already.
#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
enum Order {
    Put(Vec<(String, Record)>),
    /// A share of the project's records that this process has put.
    Grant {
        email: String,
        project: String,
        percent: u8,
    },
    /// One of the person's items in the project.
    Revoke {
        email: String,
        project: String,
    },
    Key {
        email: String,
    },
}

struct StandIn {
    store: Store,
    projects: HashMap<String, ProjectKey>,
    records: HashMap<ProjectKey, Vec<u32>>,
    random: fastrand::Rng,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("give a data folder")?);
    let key = std::fs::read_to_string(folder.join("secret.key"))?;
    let key = SecretKey::from_base64(&key.into()).ok_or("secret.key is damaged")?;
    let store = Store::open(&Store::sqlite_url(&folder.join("omnisearch.db")), key).await?;
    let projects = store.projects().await?.into_iter();
    let projects = projects.map(|project| (project.id.to_string(), project.key)).collect();
    let random = fastrand::Rng::with_seed(1);
    let mut stand_in = StandIn { store, projects, records: HashMap::new(), random };
    for line in std::io::stdin().lines() {
        let orders: Vec<Order> = serde_json::from_str(&line?)?;
        let (mut tx, mut keys) = (stand_in.store.write().await?, Vec::new());
        for order in orders {
            match order {
                Order::Put(records) => stand_in.put(&mut tx, records).await?,
                Order::Grant { email, project, percent } => {
                    stand_in.grant(&mut tx, &email, &project, percent).await?;
                }
                Order::Revoke { email, project } => {
                    stand_in.revoke(&mut tx, &email, &project).await?;
                }
                Order::Key { email } => {
                    let (_, key) = tx.create_key(&subject(&email)?, None, Timestamp::now()).await?;
                    keys.push(key.expose_secret().to_owned());
                }
            }
        }
        tx.commit().await?;
        println!("{}", serde_json::to_string(&keys)?);
    }
    Ok(())
}

fn subject(email: &str) -> Result<Subject> {
    Ok(Subject::Email(Email::new(email).ok_or("that is no address")?))
}

impl StandIn {
    async fn put(&mut self, tx: &mut Tx, records: Vec<(String, Record)>) -> Result<()> {
        let placed = |(project, record): (String, Record)| (self.projects[&project], record);
        let records = Vec::from_iter(records.into_iter().map(placed));
        for ((project, _), (key, _)) in records.iter().zip(tx.put_records(&records).await?) {
            self.records.entry(*project).or_default().push(key.0);
        }
        Ok(())
    }

    async fn grant(&mut self, tx: &mut Tx, email: &str, project: &str, percent: u8) -> Result<()> {
        let (person, project) = (tx.provide_for(&subject(email)?).await?, self.projects[project]);
        let (now, none) = (Timestamp::now(), RoaringBitmap::new());
        tx.confirm_membership(person, project, now, EVER).await?;
        for (at, module) in MODULES.into_iter().enumerate() {
            let keys = self.records.get(&project).into_iter().flatten().copied();
            let of_module = keys.skip(at).step_by(MODULES.len());
            let listed: RoaringBitmap =
                of_module.filter(|_| self.random.u8(..100) < percent).collect();
            let scope = Scope { project, module: module.to_owned() };
            tx.update_grants(person, &scope, (&listed, now), &none, EVER).await?;
        }
        Ok(())
    }

    async fn revoke(&self, tx: &mut Tx, email: &str, project: &str) -> Result<()> {
        let person = tx.provide_for(&subject(email)?).await?;
        let scope = Scope { project: self.projects[project], module: MODULES[0].to_owned() };
        let last = self.store.grants(person, &scope, EVER).await?.max();
        let revoked = RoaringBitmap::from([last.ok_or("they have no grant left")?]);
        let listed = (&RoaringBitmap::new(), Timestamp::now());
        Ok(tx.update_grants(person, &scope, listed, &revoked, EVER).await?)
    }
}
