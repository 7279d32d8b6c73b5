# frozen_string_literal: true

Gem::Specification.new do |spec|
  spec.name = "hypedata"
  spec.version = "0.1.0"
  spec.summary = "The Ruby client for the Hypedata API"
  spec.authors = ["Hypedata"]
  spec.files = Dir["lib/**/*.rb", "sig/*.rbs", "README.md"]
  spec.required_ruby_version = ">= 3.1"
  spec.metadata["rubygems_mfa_required"] = "true"
end
