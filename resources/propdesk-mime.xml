<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-propdesk">
    <comment>propdesk portfolio</comment>
    <sub-class-of type="application/json"/>
    <icon name="propdesk"/>
    <glob pattern="*.propdesk"/>
  </mime-type>
</mime-info>
