<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="WING"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="WING">
      <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
      <ParameterList name="Initial Guess">
        <Parameter name="Window Size" type="int" value="16"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="MueLu"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="MueLu">
      <Parameter name="verbosity" type="string" value="none"/>
      <Parameter name="coarse: max size" type="int" value="100"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
