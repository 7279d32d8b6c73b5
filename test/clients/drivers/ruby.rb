# frozen_string_literal: true

require "hypedata"
require "timeout"
require "yaml"

$stdout.sync = true

def write(**message) = puts(JSON.generate(message))

def relay(stream)
  stream.each do |event|
    write(event: %i[type index html code status].to_h { |name| [name, event.public_send(name)] })
    break if $stdin.gets.strip == "leave"
  end
  { id: stream.id }
end

def perform(client, step)
  *resource, name = step[:call].split(".")
  arguments = [*step.slice(:arg, :urls).values, *([step[:params]] unless step[:params].empty?)]
  reply = resource.reduce(client, :public_send).public_send(name, *arguments, **step.slice(:last_event_id))
  return relay(reply) if reply.is_a?(Hypedata::Stream)

  reply.is_a?(Enumerator) ? reply.to_a : reply
end

while (line = $stdin.gets)
  step = JSON.parse(line, symbolize_names: true)
  client = Hypedata::Client.new(**step[:options])
  debug = client.inspect + client.to_yaml
  begin
    write(reply: Timeout.timeout(step[:cancel_after]) { perform(client, step) }, debug:)
  rescue Timeout::Error
    write(error: { kind: "cancelled" }, debug:)
  rescue Hypedata::Error => e
    kind = e.class.name.delete_prefix("Hypedata::").delete_suffix("Error").downcase
    error = { kind:, code: e.code, retryable: e.retryable, trace_id: e.trace_id, status: e.status }
    write(error:, debug: "#{debug} #{e.full_message} #{e.details}")
  end
end
