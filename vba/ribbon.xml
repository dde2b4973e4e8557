<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlmortTab" label="xlmort">
        <group id="xlmortWork" label="Workbook">
          <menu id="xlmortTemplates" label="Templates" size="large" imageMso="FileNew">
            <!-- a button for each template -->
          </menu>
          <button id="xlmortRefresh" label="Refresh" size="large" imageMso="RefreshAll" tag="refresh" onAction="XlmortRibbon.XlmortButtonPressed"
                  supertip="Repairs links to the add-in and calculates everything again, reading every file afresh. Unchanged models are not refitted." />
          <button id="xlmortExplain" label="Why this error?" size="large" imageMso="ErrorChecking" tag="explain" onAction="XlmortRibbon.XlmortButtonPressed"
                  supertip="Gives the reason for the error in the selected cell." />
        </group>
        <group id="xlmortSupport" label="Help">
          <button id="xlmortManual" label="Manual" size="large" imageMso="Help" tag="manual" onAction="XlmortRibbon.XlmortButtonPressed"
                  supertip="Opens the manual in your browser: tutorials, topics and reference. It needs no network." />
          <button id="xlmortHelp" label="Functions" size="large" imageMso="FunctionWizard" tag="functions" onAction="XlmortRibbon.XlmortButtonPressed"
                  supertip="Lists every function with its arguments, options and an example." />
          <button id="xlmortSelfTest" label="Self-test" size="large" imageMso="AcceptInvitation" tag="self-test" onAction="XlmortRibbon.XlmortButtonPressed"
                  supertip="Calls every function once, shows PASS or FAIL, and gives the text for a bug report." />
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
