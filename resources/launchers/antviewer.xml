<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-antviewer-run">
    <comment>antviewer run</comment>
    <icon name="antviewer"/>
    <glob pattern="*.antrun"/>
  </mime-type>
</mime-info>
