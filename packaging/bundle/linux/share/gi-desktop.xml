<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gi-desktop-project">
    <comment>GI Desktop project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="gi-desktop"/>
    <glob pattern="*.giproject"/>
  </mime-type>
</mime-info>
