<?xml version="1.0"?>
<ruleset name="Hypedata">
  <file>src</file>
  <rule ref="PSR12" />
  <rule ref="PSR1.Classes.ClassDeclaration.MultipleClasses">
    <exclude-pattern>src/replies.php</exclude-pattern>
  </rule>
</ruleset>
