<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlmortTab" label="xlmort">
        <group id="xlmortWork" label="Workbook">
          <menu id="xlmortTemplates" label="Templates" size="large" imageMso="FileNew">
            <!-- a button for each template -->
          </menu>
          <button id="xlmortRefresh" label="Refresh" size="large" imageMso="RefreshAll" onAction="XlmortRibbon.XlmortRefresh"
                  supertip="Repairs links to the add-in and calculates everything again. Unchanged models are not refitted." />
          <button id="xlmortExplain" label="Why this error?" size="large" imageMso="ErrorChecking" onAction="XlmortRibbon.XlmortExplain"
                  supertip="Gives the reason for the error in the selected cell." />
        </group>
        <group id="xlmortSupport" label="Help">
          <button id="xlmortHelp" label="Functions" size="large" imageMso="Help" onAction="XlmortRibbon.XlmortShowHelp"
                  supertip="Lists every function with its arguments, options and an example." />
          <button id="xlmortSelfTest" label="Self-test" size="large" imageMso="AcceptInvitation" tag="self-test" onAction="XlmortRibbon.XlmortOpenTemplate"
                  supertip="Calls every function once, and shows PASS or FAIL." />
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
