AllCops:
  NewCops: enable
  SuggestExtensions: false
  TargetRubyVersion: 3.1
Style/StringLiterals:
  EnforcedStyle: double_quotes
Metrics:
  Enabled: false
