use crate::client::targets;
use crate::transport::{path_to, with_field};
use crate::{Client, Event, Job, JobOptions, List, ListJobsParams, Result, Target};
use std::time::Duration;

const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Calls on jobs, which need the `jobs` scope. A stream's id works here too.
impl Client {
    /// Scrapes URLs in the background.
    pub async fn create_job(
        &self,
        urls: impl IntoIterator<Item = impl Into<Target>>,
        options: JobOptions,
    ) -> Result<Job> {
        self.request("POST", "/v1/jobs", with_field(options, "urls", targets(urls))?).await
    }

    pub fn list_jobs(&self, params: ListJobsParams) -> List<Job> {
        self.list("/v1/jobs", params)
    }

    pub async fn get_job(&self, id: &str) -> Result<Job> {
        self.request("GET", &path_to("jobs", id, "")?, ()).await
    }

    /// The results so far, in the order they finished.
    pub fn job_results(&self, id: &str) -> List<Event> {
        self.list_at(path_to("jobs", id, "/results"), ())
    }

    /// Keeps the results so far, and nothing more is charged.
    pub async fn cancel_job(&self, id: &str) -> Result<Job> {
        self.request("POST", &path_to("jobs", id, "/cancel")?, ()).await
    }

    /// Returns once the job has ended, however it ended: read its `status`.
    pub async fn wait_for_job(&self, id: &str) -> Result<Job> {
        loop {
            let job = self.get_job(id).await?;
            if job.finished_at.is_some() {
                return Ok(job);
            }
            tokio::time::sleep(POLL_INTERVAL).await;
        }
    }
}
