//! Each way in which a database can fail has an error of its own.

use std::path::Path;

use omnisearch_store::{ConnectionState, Error, Subject, Tokens};
use sqlx::Connection;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use crate::*;

fn new_key() -> SecretKey {
    SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap()
}

async fn open_file(path: &Path) -> omnisearch_store::Result<Store> {
    Store::open(&Store::sqlite_url(path), new_key()).await
}

/// What opening gives when a stand-in for PostgreSQL, on loopback, answers with this error.
async fn refused_with(code: &str, message: &str) -> Error {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url =
        format!("postgres://kim:hunter2@{}/db?sslmode=disable", listener.local_addr().unwrap());
    let refuse = async {
        let (mut client, _) = listener.accept().await.unwrap();
        let mut greeting = vec![0; client.read_u32().await.unwrap() as usize - 4];
        client.read_exact(&mut greeting).await.unwrap();
        let fields = format!("SFATAL\0VFATAL\0C{code}\0M{message}\0\0");
        let length = (fields.len() as u32 + 4).to_be_bytes();
        client.write_all(&[b"E", &length[..], fields.as_bytes()].concat()).await.unwrap();
    };
    let (opened, ()) = tokio::join!(Store::open(&url, new_key()), refuse);
    opened.unwrap_err()
}

#[tokio::test]
async fn a_file_that_is_not_a_database_is_damaged_and_left_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("db");
    let rubbish = "not a database\n".repeat(1000);
    std::fs::write(&path, &rubbish).unwrap();

    let error = open_file(&path).await.unwrap_err();
    assert!(matches!(error, Error::Damaged(_)), "{error:?}");
    assert!(error.to_string().contains("not a SQLite database"), "{error}");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), rubbish);
}

#[tokio::test]
async fn a_corrupt_page_is_damage_to_whatever_reads_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("db");
    open_file(&path).await.unwrap().close().await;
    let mut db = sqlx::AnyConnection::connect(&Store::sqlite_url(&path)).await.unwrap();
    let query = "SELECT (rootpage - 1) * page_size FROM sqlite_schema, pragma_page_size
                 WHERE name = 'api_keys'";
    let start: i64 = sqlx::query_scalar(query).fetch_one(&mut db).await.unwrap();
    sqlx::raw_sql("PRAGMA wal_checkpoint(TRUNCATE)").execute(&mut db).await.unwrap();
    db.close().await.unwrap();
    let mut bytes = std::fs::read(&path).unwrap();
    bytes[start as usize..][..100].fill(0xff);
    std::fs::write(&path, bytes).unwrap();

    let store = open_file(&path).await.unwrap();
    let error = store.keys().await.unwrap_err();
    assert!(matches!(error, Error::Damaged(part) if part.starts_with("page")), "{error:?}");
    assert!(store.projects().await.unwrap().is_empty());
}

#[tokio::test]
async fn corruption_in_postgresql_is_damage() {
    for code in ["XX001", "XX002"] {
        let error = refused_with(code, "invalid page in block 0").await;
        assert!(matches!(error, Error::Damaged(_)), "{error:?}");
    }
}

#[tokio::test]
async fn a_wrong_password_names_itself_without_being_shown() {
    let text = refused_with("28P01", "Passwort-Authentifizierung fehlgeschlagen").await.to_string();
    assert!(text.contains("password was refused") && text.contains("fehlgeschlagen"), "{text}");
    assert!(!text.contains("hunter2"), "{text}");
}

#[tokio::test]
async fn any_other_failure_keeps_its_cause_and_says_it_once() {
    let error = refused_with("3D000", "no such database").await;
    assert!(matches!(error, Error::Database(_)), "{error:?}");
    assert_eq!(error.to_string().matches("no such database").count(), 1, "{error}");
}

#[tokio::test]
async fn tokens_sealed_with_another_key_give_wrong_key() {
    let fixture = Fixture::new().await;
    let mut tx = fixture.store.write().await.unwrap();
    let person = tx.provide_for(&Subject::ServiceAccount).await.unwrap();
    let tokens = Tokens { access: "access".into(), refresh: None, expires_at: at(0) };
    tx.set_connection(person, ConnectionState::Connected, Some(&tokens)).await.unwrap();
    tx.commit().await.unwrap();

    let with_other_key = Store::open(&fixture.url, new_key()).await.unwrap();
    assert!(matches!(with_other_key.tokens(person).await, Err(Error::WrongKey)));
    assert!(fixture.store.tokens(person).await.unwrap().is_some());
}
