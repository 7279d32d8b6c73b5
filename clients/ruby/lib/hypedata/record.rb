# frozen_string_literal: true

module Hypedata
  # A JSON object whose fields are methods. Read a field that this version does not know with +[]+.
  class Record
    def self.field(name, record = nil)
      define_method(name) do
        value = self[name]
        next value unless record && value

        value.is_a?(Array) ? value.map { |item| record.new(item) } : record.new(value)
      end
    end

    def initialize(fields)
      @fields = fields
    end

    def [](name) = @fields[name.to_s]
    def to_h = @fields
    def to_json(...) = @fields.to_json(...)
    def ==(other) = other.is_a?(Record) && to_h == other.to_h

    def inspect
      shown = @fields.map { |name, value| "#{name}=#{name == 'secret' ? '[redacted]' : value.inspect[0, 200]}" }
      "#<#{self.class} #{shown.join(', ')}>"
    end
  end
end
