//! A project's people, as Account Admin lists them.

use serde_json::{Value, json};

use super::{Project, User, World, stable_uuid};

impl World {
    pub(crate) fn member_rows(&self, project: &Project) -> Vec<Value> {
        let users = self.users.iter().enumerate();
        let members = users.filter(|(position, _)| project.has_member(*position));
        members.map(|(position, user)| row(project, user, project.has_admin(position))).collect()
    }
}

fn row(project: &Project, user: &User, admin: bool) -> Value {
    let access = if admin { "administrator" } else { "member" };
    let phone = user.phone.as_ref().map(|number| json!({"number": number, "phoneType": "mobile"}));
    json!({
        "id": stable_uuid(&format!("{} member {}", project.id, user.id)),
        "autodeskId": user.id, "name": user.name, "email": user.email,
        "phone": phone, "jobTitle": user.job_title,
        "companyId": user.company.as_deref().map(stable_uuid), "companyName": user.company,
        "roleIds": [], "roles": [], "status": "active",
        "accessLevels": {"accountAdmin": false, "projectAdmin": admin, "executive": false},
        "products": [{"key": "build", "access": access}, {"key": "docs", "access": access}],
    })
}
