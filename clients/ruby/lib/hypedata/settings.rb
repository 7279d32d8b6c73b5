# frozen_string_literal: true

module Hypedata
  # A client's options, checked. No message quotes its value, which may be a key in the wrong place.
  class Settings
    DEFAULT_URL = "https://api.hypedata.io"

    attr_reader :base_url, :max_retries, :timeout, :stream_timeout, :max_resumes, :tag, :idempotency_key

    def initialize(api_key: nil, base_url: nil, max_retries: 3, timeout: 300, stream_timeout: 30, max_resumes: 10,
                   tag: nil, idempotency_key: nil)
      key = (api_key || ENV.fetch("HYPEDATA_API_KEY", "")).strip
      url = (base_url || ENV.fetch("HYPEDATA_URL", "")).strip
      # In a closure, where inspect, pp and YAML do not look.
      @api_key = -> { key }
      @base_url = url.empty? ? DEFAULT_URL : url.sub(%r{(/v1)?/*\z}, "")
      @max_retries = max_retries
      @timeout = timeout
      @stream_timeout = stream_timeout
      @max_resumes = max_resumes
      @tag = tag
      @idempotency_key = idempotency_key
      raise ConfigurationError, problem if problem
    end

    def api_key = @api_key.call

    def with(**changes)
      kept = { api_key:, base_url:, max_retries:, timeout:, stream_timeout:, max_resumes:, tag:, idempotency_key: }
      Settings.new(**kept, **changes)
    end

    private

    def problem
      if api_key.empty?
        "Pass api_key, or set HYPEDATA_API_KEY."
      elsif api_key.match?(/[^!-~]/)
        "api_key holds a space or a character that no key has."
      elsif !base_url.match?(%r{\Ahttps?://[^\s?\#@]+\z}i)
        "base_url must look like #{DEFAULT_URL}, with no query or password."
      elsif ![max_retries, max_resumes].all? { |count| count.is_a?(Integer) && count >= 0 }
        "max_retries and max_resumes must be whole numbers, 0 or more."
      elsif "#{tag}#{idempotency_key}".match?(/[^ -~]/)
        "tag and idempotency_key must be printable ASCII."
      end
    end
  end
end
