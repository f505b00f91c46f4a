use acc_sim::Config;
use serde_json::json;

use crate::harness::{Acc, CALLBACK, send};

// The example pair from RFC 7636.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const PKCE: &str =
    "code_challenge=E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM&code_challenge_method=S256";
const INVALID_GRANT: (u16, &str) = (400, "invalid_grant");

#[tokio::test]
async fn the_page_offers_each_person_and_escapes_their_text() {
    let page = Acc::start().await.authorize("prompt=\"><script>").await.text;
    assert_eq!(page.matches("<button name=\"user\"").count(), 3);
    assert!(page.contains("sample data") && page.contains(">Deny</button>"));
    assert!(page.contains("&lt;b&gt;Boss") && !page.contains("<script>"));
}

#[tokio::test]
async fn an_unknown_app_or_callback_is_never_redirected_to() {
    let acc = Acc::start().await;
    for wrong in ["client_id=other", "redirect_uri=http://localhost/callback/", "user=nobody"] {
        let answer = acc.authorize(&format!("{wrong}&user=ann")).await;
        assert_eq!((answer.status, answer.header("location")), (400, None), "{wrong}");
    }
}

#[tokio::test]
async fn other_errors_go_to_the_callback() {
    let acc = Acc::start().await;
    assert_eq!(acc.authorize("deny=1").await.callback("state"), "s1");
    for (query, error) in [
        ("deny=1", "access_denied"),
        ("response_type=token", "unsupported_response_type"),
        ("scope=data:everything", "invalid_scope"),
        ("scope=openid", "invalid_request"),
        ("state=a/b", "invalid_request"),
        (&format!("code_challenge_method=plain&{PKCE}"), "invalid_request"),
    ] {
        assert_eq!(acc.authorize(query).await.callback("error"), error, "{query}");
    }
}

#[tokio::test]
async fn a_code_needs_its_verifier_and_callback() {
    let acc = Acc::start().await;
    let wrong = VERIFIER.to_lowercase();
    let cases: [(&[_], _); 4] = [
        (&[("code_verifier", VERIFIER)], (200, "")),
        (&[], INVALID_GRANT),
        (&[("code_verifier", &wrong)], INVALID_GRANT),
        (&[("code_verifier", VERIFIER), ("redirect_uri", "http://localhost/")], INVALID_GRANT),
    ];
    for (form, expected) in cases {
        let code = acc.authorize(&format!("user=ann&{PKCE}")).await.callback("code");
        assert_eq!(acc.redeem(&code, form).await.oauth_error(), expected, "{form:?}");
    }
}

#[tokio::test]
async fn a_code_works_once_and_for_five_minutes() {
    let acc = Acc::start().await;
    let first = acc.authorize("user=ann").await.callback("code");
    let second = acc.authorize("user=ann").await.callback("code");
    acc.advance(299);
    assert_eq!(acc.redeem(&first, &[]).await.status, 200);
    assert_eq!(acc.redeem(&first, &[]).await.oauth_error(), INVALID_GRANT);
    acc.advance(1);
    assert_eq!(acc.redeem(&second, &[]).await.oauth_error(), INVALID_GRANT);
}

#[tokio::test]
async fn a_confidential_client_proves_itself_in_exactly_one_way() {
    let acc = Acc::start().await;
    let grant = [("grant_type", "client_credentials"), ("scope", "data:read")];
    let with_id = [&grant[..], &[("client_id", "sim-client")]].concat();
    let with_secret = [&with_id[..], &[("client_secret", "sim-secret")]].concat();
    assert_eq!(acc.token(&grant).await.status, 200);
    assert_eq!(send(acc.oauth("token", &with_secret)).await.status, 200);
    assert_eq!(acc.token(&with_id).await.status, 400);
    assert_eq!(send(acc.oauth("token", &with_id)).await.status, 401);
    let wrong = acc.oauth("token", &grant).basic_auth("sim-client", Some("guess"));
    assert_eq!(send(wrong).await.status, 401);
}

#[tokio::test]
async fn a_public_client_must_use_pkce_and_has_no_token_of_its_own() {
    let acc = Acc::with(Config { client_secret: None, ..Config::default() }).await;
    assert_eq!(acc.authorize("user=ann").await.callback("error"), "invalid_request");
    let code = acc.authorize(&format!("user=ann&{PKCE}")).await.callback("code");
    for (grant_type, status) in [("authorization_code", 200), ("client_credentials", 401)] {
        let form = [
            ("grant_type", grant_type),
            ("client_id", "sim-client"),
            ("code", &code),
            ("redirect_uri", CALLBACK),
            ("code_verifier", VERIFIER),
        ];
        assert_eq!(send(acc.oauth("token", &form)).await.status, status);
    }
}

#[tokio::test]
async fn replaying_a_refresh_token_ends_that_sign_in_only() {
    for (revokes_family, status) in [(true, 401), (false, 200)] {
        let acc = Acc::start().await;
        acc.switch("refreshReplayRevokesFamily", revokes_family);
        let (first, elsewhere) = (acc.sign_in("ann").await, acc.sign_in("ann").await);
        let second = acc.session(&first.refresh().await);
        assert_eq!(first.refresh().await.oauth_error(), INVALID_GRANT);
        assert_eq!(second.get("/userinfo").await.status, status);
        assert_eq!(second.refresh().await.status == 200, !revokes_family);
        assert_eq!(elsewhere.refresh().await.status, 200);
    }
}

#[tokio::test]
async fn tokens_expire_after_an_hour_and_after_fifteen_days() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    acc.advance(3599);
    assert_eq!(ann.get("/userinfo").await.json["sub"], "ann");
    acc.advance(1);
    let expired = ann.issues("").await;
    assert_eq!((expired.status, &expired.json["errorCode"]), (401, &json!("AUTH-006")));
    assert_eq!(ann.refresh().await.status, 200);
    acc.advance(15 * 86_400 - 3600);
    assert_eq!(bob.refresh().await.oauth_error(), INVALID_GRANT);
}

#[tokio::test]
async fn scopes_are_enforced_and_can_only_narrow() {
    let acc = Acc::start().await;
    let ann = acc.sign_in_with("ann", "data:read user:read").await;
    assert_eq!(ann.get("/construction/admin/v1/projects/p1/users").await.status, 403);
    let refresh = [("grant_type", "refresh_token"), ("refresh_token", &ann.refresh)];
    let wider = acc.token(&[&refresh[..], &[("scope", "data:write")]].concat()).await;
    assert_eq!(wider.oauth_error(), (400, "invalid_scope"));
    let narrower = acc.token(&[&refresh[..], &[("scope", "user:read")]].concat()).await;
    assert_eq!(acc.session(&narrower).issues("").await.status, 403);

    acc.switch("userinfoNeedsProfileScope", true);
    assert_eq!(ann.get("/userinfo").await.status, 200);
    assert_eq!(acc.sign_in("bob").await.get("/userinfo").await.status, 403);
}

#[tokio::test]
async fn tokens_can_be_revoked_by_the_app_or_by_command() {
    let acc = Acc::start().await;
    let (ann, bob) = (acc.sign_in("ann").await, acc.sign_in("bob").await);
    let form = [("token", ann.refresh.as_str()), ("token_type_hint", "refresh_token")];
    let revoked =
        send(acc.oauth("revoke", &form).basic_auth("sim-client", Some("sim-secret"))).await;
    assert_eq!((revoked.status, revoked.text.as_str()), (200, ""));
    assert_eq!(ann.refresh().await.oauth_error(), INVALID_GRANT);

    acc.apply(json!({"op": "expireAccessTokens"}));
    assert_eq!(bob.issues("").await.status, 401);
    let bob = acc.session(&bob.refresh().await);
    acc.apply(json!({"op": "revokeUser", "user": "bob"}));
    assert_eq!(bob.issues("").await.status, 401);
    assert_eq!(bob.refresh().await.oauth_error(), INVALID_GRANT);
}
