# frozen_string_literal: true

module Hypedata
  # Needs the +jobs+ scope. A stream's id works here too.
  class Jobs
    def initialize(transport)
      @transport = transport
    end

    def create(urls, options = {}) = Job.new(@transport.call("POST", "/v1/jobs", options.merge(urls:)))
    def list(params = {}) = @transport.items("/v1/jobs", params, Job)
    def get(id) = Job.new(@transport.call("GET", Transport.path_to("jobs", id)))

    # The results so far, in the order they finished.
    def results(id) = @transport.items(Transport.path_to("jobs", id, "results"), {}, Event)
    def cancel(id) = Job.new(@transport.call("POST", Transport.path_to("jobs", id, "cancel")))

    # Returns once the job has ended, however it ended: read its +status+.
    def wait(id, poll_interval: 1)
      loop do
        job = get(id)
        return job if job.finished_at

        sleep(poll_interval)
      end
    end
  end
end
