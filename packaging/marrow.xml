<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-marrow-project">
    <comment>Marrow project</comment>
    <icon name="marrow"/>
    <glob pattern="*.marrow"/>
  </mime-type>
</mime-info>
