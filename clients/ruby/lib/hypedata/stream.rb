# frozen_string_literal: true

module Hypedata
  # Events, read as fast as the block takes them. It resumes by itself after a drop, and leaving the block
  # closes the connection. Calling +each+ again goes on from where the last one stopped.
  class Stream
    include Enumerable

    # +id+ is known once the stream has opened, and is also the job's id.
    attr_reader :id, :last_event_id

    def initialize(transport, params: nil, id: nil, last_event_id: 0)
      @transport = transport
      @params = params
      @id = id
      @last_event_id = last_event_id
      @ended = false
    end

    def each
      return enum_for(:each) unless block_given?

      # Thrown past the retries, so that the caller's own error is never taken for a network fault.
      failure = catch do |callers_failure|
        read_to_end do |event|
          yield event
        rescue StandardError => e
          throw callers_failure, e
        end
        return self
      end
      raise failure
    end

    private

    def read_to_end(&)
      opening = @transport.build("POST", "/v1/stream", @params) unless id
      @failures = 0
      until @ended
        begin
          read(id ? resuming : opening, &)
        rescue Error => e
          limit = id ? @transport.settings.max_resumes : @transport.settings.max_retries
          raise unless e.retryable && @failures < limit

          sleep(e.seconds_before_retry(@failures))
          @failures += 1
        end
      end
    end

    def resuming
      request = @transport.build("POST", Transport.path_to("stream", id), idempotency_key: nil)
      request["last-event-id"] = last_event_id.to_s
      request
    end

    def read(request, &)
      parser = EventParser.new
      @transport.exchange(request, @transport.settings.stream_timeout) do |response|
        @failures = 0 unless id
        @id ||= response["x-hd-stream-id"] || raise(Error.unexpected("The reply has no X-Hd-Stream-Id."))
        response.read_body do |chunk|
          parser.feed(chunk) { |event| take(event, &) }
          break if @ended
        end
      end
      raise ConnectionError, "The stream closed before its end." unless @ended
    end

    def take(event)
      if %w[page error].include?(event.type)
        return if event.id <= last_event_id

        @last_event_id = event.id
        @failures = 0
      end
      @ended = true if event.type == "end"
      yield event
      return unless event.type == "auth_revoked"

      raise AuthRevokedError, event.to_h.merge("message" => "The stream's key stopped working.")
    end
  end
end
