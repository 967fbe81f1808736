<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="locoplanTab" label="locoplan">
        <group id="locoplanPlanGroup" tag="plan" getLabel="LocoplanRibbon.OnGetLabel">
          <button id="locoplanOptimize" tag="optimize" imageMso="MacroPlay" size="large" onAction="LocoplanRibbon.OnOptimize"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanCheck" tag="check" imageMso="AcceptInvitation" size="large" onAction="LocoplanRibbon.OnCheck"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
        </group>
        <group id="locoplanShiftGroup" tag="shift" getLabel="LocoplanRibbon.OnGetLabel">
          <button id="locoplanEvent" tag="event" imageMso="FlagMessage" size="large" onAction="LocoplanRibbon.OnEvent"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanReplan" tag="replan" imageMso="Refresh" size="large" onAction="LocoplanRibbon.OnReplan"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanIssue" tag="issue" imageMso="FileSendAsAttachment" size="large" onAction="LocoplanRibbon.OnIssue"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
        </group>
        <group id="locoplanWhatIfGroup" tag="what_if" getLabel="LocoplanRibbon.OnGetLabel">
          <button id="locoplanTry" tag="try" imageMso="AutoCorrect" size="large" onAction="LocoplanRibbon.OnTry"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanCompare" tag="compare" imageMso="WhatIfAnalysisMenu" size="large" onAction="LocoplanRibbon.OnCompare"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanSize" tag="size" imageMso="Calculator" size="large" onAction="LocoplanRibbon.OnSize"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          <button id="locoplanNewScenario" tag="scenario" imageMso="SheetInsert" size="large" onAction="LocoplanRibbon.OnNewScenario"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
        </group>
        <group id="locoplanStartGroup" tag="start" getLabel="LocoplanRibbon.OnGetLabel">
          <menu id="locoplanNewWorkbook" tag="workbook" imageMso="FileNew" size="large"
                getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip">
            <button id="locoplanTemplate" tag="template" imageMso="FileNew" onAction="LocoplanRibbon.OnTemplate"
                    getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
            <button id="locoplanSample" tag="sample" imageMso="FileOpen" onAction="LocoplanRibbon.OnSample"
                    getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
          </menu>
          <button id="locoplanServer" tag="server" imageMso="ServerConnection" size="large" onAction="LocoplanRibbon.OnServer"
                  getLabel="LocoplanRibbon.OnGetLabel" getSupertip="LocoplanRibbon.OnGetSupertip" />
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
