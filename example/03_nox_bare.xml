<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block GMRES"/>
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
