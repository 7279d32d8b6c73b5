# frozen_string_literal: true

module Hypedata
  # Needs the +admin+ scope.
  class Keys
    def initialize(transport)
      @transport = transport
    end

    # The key's +secret+ is shown this once.
    def create(params) = Key.new(@transport.call("POST", "/v1/keys", params))
    def list(params = {}) = @transport.items("/v1/keys", params, Key)
    def get(id) = call("GET", id)

    # Only the fields that you give change, and +nil+ lifts a restriction.
    def update(id, params) = call("PATCH", id, params)
    def revoke(id, params = {}) = call("DELETE", id, params)
    def rotate(id, params = {}) = call("POST", id, params, "rotate")

    # Reveals the secret of a leaked key's replacement, once.
    def claim(id) = call("POST", id, {}, "claim")

    private

    def call(method, id, params = {}, action = nil)
      Key.new(@transport.call(method, Transport.path_to("keys", id, action), params))
    end
  end
end
