# frozen_string_literal: true

module Hypedata
  # Reads server-sent events from one connection's bytes, wherever the chunks are cut.
  class EventParser
    # A newer server may send others, which are passed over.
    KNOWN_EVENTS = %w[page error progress warning end auth_revoked].freeze

    def initialize
      @line = String.new
      @type = nil
      @data = []
    end

    def feed(chunk, &)
      chunk.b.each_line do |part|
        @line << part
        next unless part.end_with?("\n")

        read(@line.chomp, &)
        @line.clear
      end
    end

    private

    def read(line, &)
      name, value = line.split(":", 2)
      case name
      when "event" then @type = value.to_s.strip.force_encoding(Encoding::UTF_8)
      when "data" then @data << value
      when nil then dispatch(&)
      end
    end

    def dispatch
      yield Event.new(fields.merge("type" => @type)) if KNOWN_EVENTS.include?(@type)
      @type = nil
      @data.clear
    end

    def fields
      JSON.parse(@data.join("\n").force_encoding(Encoding::UTF_8))
    rescue JSON::ParserError
      raise ConnectionError, "An event arrived damaged.", cause: nil
    end
  end
end
