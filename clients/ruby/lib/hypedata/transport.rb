# frozen_string_literal: true

module Hypedata
  # Sends a request, and sends it again while its failure is retryable.
  class Transport
    NETWORK_ERRORS = [
      IOError, SystemCallError, SocketError, OpenSSL::SSL::SSLError, Net::HTTPBadResponse, Zlib::Error
    ].freeze
    TIMEOUTS = [Net::OpenTimeout, Net::ReadTimeout, Net::WriteTimeout].freeze

    attr_reader :settings

    # An empty or dotted id would name another route, and a secret must not reach a URL.
    def self.path_to(collection, id, action = nil)
      if !id.is_a?(String) || id.match?(/\A\s*\.{0,2}\s*\z|hd_(live|test)_/)
        raise ConfigurationError, "Give the object's id, such as key_Ab12Cd. A key's secret is not its id."
      end

      ["/v1", collection, URI.encode_www_form_component(id.strip), action].compact.join("/")
    end

    def initialize(settings)
      @settings = settings
    end

    # Returns parsed JSON, or the text of a CSV or JSON Lines reply.
    def call(method, path, params = {})
      request = build(method, path, params)
      attempt = 0
      begin
        exchange(request, settings.timeout) { |response| decode(response) }
      rescue Error => e
        raise unless e.retryable && attempt < settings.max_retries

        sleep(e.seconds_before_retry(attempt))
        attempt += 1
        retry
      end
    end

    def items(path, params = {}, record = nil)
      Enumerator.new do |items|
        query = params.transform_keys(&:to_s)
        loop do
          page = call("GET", path, query)
          page["data"].each { |item| items << (record ? record.new(item) : item) }
          break unless (query["cursor"] = page["next_cursor"])
        end
      end
    end

    # +params+ is the query of a GET, otherwise the body. Retries send this same request.
    def build(method, path, params = {}, idempotency_key: settings.idempotency_key)
      raise ConfigurationError, "A path starts with a slash, as in /v1/members." unless path.start_with?("/")

      method = method.to_s.upcase
      fields = params.transform_values { |value| value.is_a?(Time) ? value.iso8601(3) : value }
      uri = URI(settings.base_url + path)
      uri.query = [uri.query, query(fields)].compact.join("&") if method == "GET" && fields.compact.any?
      headers = {
        "authorization" => "Bearer #{settings.api_key}", "user-agent" => "hypedata-ruby/0.1.0",
        "content-type" => ("application/json" unless method == "GET"), "x-hd-tag" => settings.tag,
        "idempotency-key" => (idempotency_key || SecureRandom.uuid if method == "POST")
      }
      request = Net::HTTPGenericRequest.new(method, method != "GET", true, uri, headers.compact)
      request.body = JSON.generate(fields) unless method == "GET"
      request
    end

    # One attempt. It yields a success whose body is still to be read, and returns what the block does.
    def exchange(request, timeout)
      uri = request.uri
      limits = { open_timeout: timeout, read_timeout: timeout, write_timeout: timeout, max_retries: 0 }
      Net::HTTP.start(uri.hostname, uri.port, use_ssl: uri.scheme == "https", **limits) do |http|
        http.request(request) do |response|
          return yield(response) if response.is_a?(Net::HTTPSuccess)

          raise Error.from_reply(response, text_of(response).scrub.gsub(settings.api_key, "[redacted]"))
        end
      end
    rescue *TIMEOUTS
      raise ConnectionError.new("The API did not answer in time.", "timeout")
    rescue *NETWORK_ERRORS => e
      raise ConnectionError, "The connection to the API failed: #{e.message}"
    end

    private

    def query(fields)
      URI.encode_www_form(fields.compact.transform_values { |value| value.is_a?(Enumerable) ? value.to_json : value })
    end

    def text_of(response) = response.body.to_s.dup.force_encoding(Encoding::UTF_8)

    def decode(response)
      # Net::HTTP returns a body that was cut short without a word. A compressed one has another length.
      expected = response.content_length unless response["content-encoding"]
      text = text_of(response)
      raise ConnectionError, "The reply was cut short." if expected && text.bytesize < expected

      %w[text/csv application/x-ndjson].include?(response.content_type) ? text : JSON.parse(text)
    rescue JSON::ParserError
      raise Error.unexpected("The reply is not JSON."), cause: nil
    end
  end
end
