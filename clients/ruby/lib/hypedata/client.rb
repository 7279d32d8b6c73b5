# frozen_string_literal: true

module Hypedata
  # The Hypedata API. A client can be shared between threads. Settings lists the options.
  class Client
    def initialize(settings = nil, **options)
      raise ConfigurationError, "Name the options: Client.new(api_key: …)." if settings.is_a?(String)

      @transport = Transport.new(settings || Settings.new(**options))
    end

    # A client with other options.
    def with(**options) = Client.new(@transport.settings.with(**options))

    def keys = Keys.new(@transport)
    def jobs = Jobs.new(@transport)

    def scrape(url, options = {}) = Page.new(request("POST", "/v1/scrape", options.merge(url:)))
    def parse(html, options) = Parsed.new(request("POST", "/v1/parse", options.merge(html:)))
    def search(query, options = {}) = Search.new(request("POST", "/v1/serp", options.merge(q: query)))

    # Scrapes up to 10,000 URLs as events. A hash in +urls+ overrides the options for its URL.
    def stream(urls, options = {}, &block)
      stream = Stream.new(@transport, params: options.merge(urls:))
      block ? stream.each(&block) : stream
    end

    # Takes up a stream that was left within the last 15 minutes.
    def resume_stream(id, last_event_id: 0) = Stream.new(@transport, id: id.to_s, last_event_id:)

    def usage(params = {}) = Usage.new(request("GET", "/v1/usage", params))
    def balance = Balance.new(request("GET", "/v1/balance"))

    # This key's own limits. It needs no scope.
    def me = OwnKey.new(request("GET", "/v1/me"))

    # Any route, with the same retries and errors. +params+ is the query of a GET, otherwise the body.
    def request(method, path, params = {}) = @transport.call(method, path, params)

    # Every item of any list, such as /v1/audit-log.
    def list(path, params = {}) = @transport.items(path, params)
  end
end
