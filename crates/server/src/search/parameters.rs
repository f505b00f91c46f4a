use std::collections::HashMap;

use omnisearch_core::{Code, Error, Format, Kind, OrgId, ProjectId, Source};
use omnisearch_search::Request;

const QUERY_LENGTH: std::ops::RangeInclusive<usize> = 2..=500;
const DEFAULT_LIMIT: i64 = 5;
const MOST_RESULTS: i64 = 50;
const LAST_OFFSET: i64 = 1_000_000;
const MOST_STATUSES: usize = 20;

pub(super) struct Parameters {
    pub org: OrgId,
    pub project: Option<ProjectId>,
    pub kind: Option<Kind>,
    /// Without its project, which only a viewer can resolve.
    pub request: Request,
}

impl Parameters {
    /// An empty value counts as a missing one.
    pub(super) fn parse(query: &str) -> Result<Self, Error> {
        let pairs: HashMap<_, _> = url::form_urlencoded::parse(query.as_bytes()).collect();
        let get = |name: &str| {
            pairs.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
        };

        let org = get("orgId").ok_or_else(|| {
            Code::MissingOrg.because("Give an orgId. GET /organizations lists yours.")
        })?;
        let unknown_kind = || {
            let names: Vec<_> = Kind::ALL.iter().map(|kind| kind.plural()).collect();
            Code::InvalidType.because(format!("type must be one of: {}.", names.join(", ")))
        };
        let kind =
            get("type").map(|name| Kind::from_plural(name).ok_or_else(unknown_kind)).transpose()?;
        let text = get("q");
        if !text.map_or(kind.is_some(), |text| QUERY_LENGTH.contains(&text.chars().count())) {
            return Err(Code::InvalidQuery.because(
                "q must have 2 to 500 characters. Leave it out only to browse one type.",
            ));
        }
        let unknown_source = || Code::InvalidParameter.because("source must be acc or native.");
        let source = get("source")
            .map(|name| Source::from_name(&name.to_lowercase()).ok_or_else(unknown_source));
        let offset = get("offset")
            .map_or(Some(0), number)
            .filter(|offset| *offset <= LAST_OFFSET)
            .ok_or_else(|| {
                Code::InvalidParameter
                    .because(format!("offset must be a whole number up to {LAST_OFFSET}."))
            })?;
        let statuses = get("status")
            .unwrap_or_default()
            .split(',')
            .map(str::trim)
            .filter(|status| !status.is_empty());
        let statuses: Vec<_> = statuses.map(str::to_owned).collect();
        if statuses.len() > MOST_STATUSES {
            return Err(Code::InvalidParameter
                .because(format!("status may list at most {MOST_STATUSES} values.")));
        }
        let request = Request {
            text: text.map(str::to_owned),
            project: None,
            format: get("format").and_then(Format::from_name),
            statuses,
            source: source.transpose()?,
            offset: offset.max(0) as usize,
            limit: get("limit").and_then(number).unwrap_or(DEFAULT_LIMIT).clamp(1, MOST_RESULTS)
                as usize,
        };
        Ok(Self {
            org: OrgId::new(org),
            project: get("projectId").map(ProjectId::new),
            kind,
            request,
        })
    }

    pub(super) fn kinds(&self) -> Vec<Kind> {
        self.kind.map_or_else(|| Kind::ALL.to_vec(), |kind| vec![kind])
    }
}

/// Too large a number saturates, so that it can be clamped.
fn number(text: &str) -> Option<i64> {
    text.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number as i64)
}
