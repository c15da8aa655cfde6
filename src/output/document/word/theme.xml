<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<!-- The least theme that the schema allows. It gives the colours that Word offers for new text. -->
<a:theme xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" name="aducta">
  <a:themeElements>
    <a:clrScheme name="aducta">
      <a:dk1><a:srgbClr val="000000"/></a:dk1>
      <a:lt1><a:srgbClr val="FFFFFF"/></a:lt1>
      <a:dk2><a:srgbClr val="1F3864"/></a:dk2>
      <a:lt2><a:srgbClr val="DDEBF7"/></a:lt2>
      <a:accent1><a:srgbClr val="1565C0"/></a:accent1>
      <a:accent2><a:srgbClr val="C62828"/></a:accent2>
      <a:accent3><a:srgbClr val="2E7D32"/></a:accent3>
      <a:accent4><a:srgbClr val="E08A00"/></a:accent4>
      <a:accent5><a:srgbClr val="6A1B9A"/></a:accent5>
      <a:accent6><a:srgbClr val="795548"/></a:accent6>
      <a:hlink><a:srgbClr val="1565C0"/></a:hlink>
      <a:folHlink><a:srgbClr val="6A1B9A"/></a:folHlink>
    </a:clrScheme>
    <a:fontScheme name="aducta">
      <a:majorFont><a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/></a:majorFont>
      <a:minorFont><a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/></a:minorFont>
    </a:fontScheme>
    <a:fmtScheme name="aducta">
      <a:fillStyleLst>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
      </a:fillStyleLst>
      <a:lnStyleLst>
        <a:ln w="9525"><a:solidFill><a:schemeClr val="phClr"/></a:solidFill></a:ln>
        <a:ln w="9525"><a:solidFill><a:schemeClr val="phClr"/></a:solidFill></a:ln>
        <a:ln w="9525"><a:solidFill><a:schemeClr val="phClr"/></a:solidFill></a:ln>
      </a:lnStyleLst>
      <a:effectStyleLst>
        <a:effectStyle><a:effectLst/></a:effectStyle>
        <a:effectStyle><a:effectLst/></a:effectStyle>
        <a:effectStyle><a:effectLst/></a:effectStyle>
      </a:effectStyleLst>
      <a:bgFillStyleLst>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
        <a:solidFill><a:schemeClr val="phClr"/></a:solidFill>
      </a:bgFillStyleLst>
    </a:fmtScheme>
  </a:themeElements>
</a:theme>
