<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vcms">
    <comment>VCMS project</comment>
    <icon name="vcms"/>
    <glob pattern="*.vcms"/>
    <magic priority="80"><match type="string" offset="68" value="VCMS"/></magic>
  </mime-type>
</mime-info>
