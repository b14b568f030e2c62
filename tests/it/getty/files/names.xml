<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, in the layout of ULAN. The numbers are made up. -->
<Vocabulary Title="Union List of Artist Names">
 <Subject Subject_ID="500000002">
  <Parent_Relationships><Preferred_Parent><Parent_Subject_ID>500000001</Parent_Subject_ID></Preferred_Parent></Parent_Relationships>
  <Record_Type>Facet</Record_Type>
  <Terms><Preferred_Term><Term_Text>Persons, Artists</Term_Text><Term_ID>1500000002</Term_ID></Preferred_Term></Terms>
 </Subject>
 <Subject Subject_ID="500900001">
  <Parent_Relationships>
   <Preferred_Parent>
    <Parent_Subject_ID>500000002</Parent_Subject_ID>
    <Relationship_Type>Parent/Child</Relationship_Type>
    <Historic_Flag>Current</Historic_Flag>
    <Hier_Rel_Type>Instance-BTI</Hier_Rel_Type>
   </Preferred_Parent>
  </Parent_Relationships>
  <Descriptive_Notes>
   <Descriptive_Note>
    <Note_Text>Painted and cut blocks in Nürnberg.
Travelled to Venice twice.</Note_Text>
    <Note_Language>English</Note_Language>
    <Note_Contributors><Note_Contributor><Contributor_id>2500000013/VP</Contributor_id></Note_Contributor></Note_Contributors>
    <Note_Sources><Note_Source><Source><Source_ID>2100000001/Prints / Drawings (1901)</Source_ID></Source><Page>12</Page></Note_Source></Note_Sources>
   </Descriptive_Note>
  </Descriptive_Notes>
  <Record_Type>Person</Record_Type>
  <Merged_Status>Merged</Merged_Status>
  <Terms>
   <Preferred_Term>
    <Term_Text>Dürer, Albrecht</Term_Text>
    <Display_Name>Index</Display_Name>
    <Vernacular>Vernacular</Vernacular>
    <Term_ID>1500900001</Term_ID>
    <AACR2_Flag>Yes</AACR2_Flag>
    <Term_Languages><Term_Language><Language>70101/German</Language><Preferred>Preferred</Preferred></Term_Language></Term_Languages>
    <Term_Contributors><Term_Contributor><Contributor_id>2500000099/Print Room</Contributor_id><Preferred>Preferred</Preferred></Term_Contributor></Term_Contributors>
    <Term_Sources><Term_Source><Source><Source_ID>2100000001/Prints / Drawings (1901)</Source_ID></Source><Page>11</Page><Preferred>Preferred</Preferred></Term_Source></Term_Sources>
   </Preferred_Term>
   <Non-Preferred_Term>
    <Term_Text>Albrecht Dürer</Term_Text>
    <Display_Name>Yes</Display_Name>
    <Term_ID>1500900002</Term_ID>
    <Term_Date><Display_Date>from his birth</Display_Date><Start_Date>1471</Start_Date><End_Date>9999</End_Date></Term_Date>
   </Non-Preferred_Term>
  </Terms>
  <Associative_Relationships>
   <Associative_Relationship>
    <Relationship_Type>student of</Relationship_Type>
    <Related_Subject_ID><VP_Subject_ID>500900002</VP_Subject_ID></Related_Subject_ID>
    <AR_Date><Start_Date>1486</Start_Date><End_Date>1489</End_Date></AR_Date>
   </Associative_Relationship>
  </Associative_Relationships>
  <Subject_Contributors><Subject_Contributor><Contributor_id>2500000099/Print Room</Contributor_id></Subject_Contributor></Subject_Contributors>
  <Subject_Sources><Subject_Source><Source><Source_ID>2100000001/Prints / Drawings (1901)</Source_ID></Source></Subject_Source></Subject_Sources>
  <Biographies>
   <Preferred_Biography>
    <Biography_ID>4000000001</Biography_ID>
    <Biography_Text>German printmaker, 1471-1528</Biography_Text>
    <Birth_Place>4300000001/Nürnberg</Birth_Place>
    <Birth_Date>1471</Birth_Date>
    <Death_Date>1528</Death_Date>
    <Sex>Male</Sex>
    <Contributor>2500000013/VP</Contributor>
   </Preferred_Biography>
  </Biographies>
  <Nationalities><Preferred_Nationality><Nationality_Code>900001/German</Nationality_Code></Preferred_Nationality></Nationalities>
  <Roles>
   <Non-Preferred_Role><Role_ID>31002/painter</Role_ID><Display_Order>2</Display_Order></Non-Preferred_Role>
   <Preferred_Role><Role_ID>31001/printmaker</Role_ID><Display_Order>1</Display_Order></Preferred_Role>
  </Roles>
  <Events><Preferred_Event><Event_ID>12001/active</Event_ID><Place>4300000002/Venezia</Place><Event_Date><Start_Date>1505</Start_Date><End_Date>1507</End_Date></Event_Date></Preferred_Event></Events>
 </Subject>
 <Subject Subject_ID="500900002">
  <Parent_Relationships><Preferred_Parent><Parent_Subject_ID>500000002</Parent_Subject_ID></Preferred_Parent></Parent_Relationships>
  <Record_Type>Corporate Body</Record_Type>
  <Terms><Preferred_Term><Term_Text>Wolgemut &amp;amp; Pleydenwurff</Term_Text><Term_ID>1500900003</Term_ID></Preferred_Term></Terms>
 </Subject>
</Vocabulary>
