# frozen_string_literal: true

require "json"
require "net/http"
require "openssl"
require "securerandom"
require "time"

require_relative "hypedata/errors"
require_relative "hypedata/record"
require_relative "hypedata/types"
require_relative "hypedata/settings"
require_relative "hypedata/transport"
require_relative "hypedata/event_parser"
require_relative "hypedata/stream"
require_relative "hypedata/keys"
require_relative "hypedata/jobs"
require_relative "hypedata/client"
