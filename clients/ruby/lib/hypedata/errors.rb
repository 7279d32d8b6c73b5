# frozen_string_literal: true

module Hypedata
  # Everything that the client raises. +details+ is the API's whole error object.
  class Error < StandardError
    RETRYABLE_STATUSES = [429, 500, 502, 503, 504].freeze

    attr_reader :details, :status

    def initialize(details, status = nil)
      @details = details
      @status = status
      super(details["message"])
    end

    def code = details["code"]
    def trace_id = details["trace_id"]
    def retryable = details["retryable"] == true
    alias retryable? retryable

    # Full jitter, and never less than the server asked for. The first retry is attempt 0.
    def seconds_before_retry(attempt)
      [rand * [30, 0.2 * (2**attempt)].min, details["retry_after_s"]].grep(Numeric).max
    end

    class << self
      # A proxy's error page is not in the API's format, so its status and headers speak for it.
      def from_reply(response, body)
        status = response.code.to_i
        details = {
          "code" => "unexpected_reply",
          "message" => "The server answered #{status}, and not in the API's format. Check base_url.",
          "retryable" => RETRYABLE_STATUSES.include?(status),
          "trace_id" => response["x-hd-trace-id"],
          "retry_after_s" => seconds_to_wait(response["retry-after"].to_s)
        }.merge(error_object(body))
        (details["code"].start_with?("upstream_") ? UpstreamError : class_for(status)).new(details, status)
      end

      def unexpected(message) = Error.new({ "code" => "unexpected_reply", "message" => "#{message} Check base_url." })

      private

      def class_for(status)
        case status
        when 400, 413, 451 then InvalidRequestError
        when 401 then AuthenticationError
        when 402 then CreditsError
        when 403 then PermissionError
        when 404 then NotFoundError
        when 409 then ConflictError
        when 429 then RateLimitError
        when 500.. then ServerError
        else Error
        end
      end

      def error_object(body)
        JSON.parse(body, symbolize_names: true) => { error: { code: String } }
        JSON.parse(body)["error"]
      rescue JSON::ParserError, NoMatchingPatternError
        {}
      end

      def seconds_to_wait(header)
        header.match?(/\A\d+\z/) ? header.to_i : Time.httpdate(header) - Time.now
      rescue ArgumentError
        nil
      end
    end
  end

  # 400, 413 and 451: this request cannot succeed as it is.
  class InvalidRequestError < Error; end
  # 401: the key is missing, unknown, revoked, expired or disabled.
  class AuthenticationError < Error; end
  # The key stopped working in the middle of a stream.
  class AuthRevokedError < AuthenticationError; end
  # 402: the balance, a budget or the key's ceiling does not cover the cost.
  class CreditsError < Error; end
  # 403: the key may not do this, or not from this address.
  class PermissionError < Error; end
  class NotFoundError < Error; end
  class ConflictError < Error; end
  class RateLimitError < Error; end
  # The page being scraped failed or was too slow. Nothing was charged.
  class UpstreamError < Error; end
  # Any other 5xx.
  class ServerError < Error; end

  # No whole reply arrived.
  class ConnectionError < Error
    def initialize(message, code = "connection_failed")
      super({ "code" => code, "message" => message, "retryable" => true })
    end
  end

  # The client was given a setting or an argument that it cannot send.
  class ConfigurationError < Error
    def initialize(message)
      super({ "code" => "invalid_configuration", "message" => message })
    end
  end
end
