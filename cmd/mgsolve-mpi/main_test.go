//go:build mpi

package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mgsolve/mgsolve/internal/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"mgsolve-mpi": main, "mgsolve": cli.Main})
}

// The scripts need Open MPI's mpirun, which these settings keep to shared memory and loopback.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", RequireExplicitExec: true, RequireUniqueNames: true,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, "HOME="+env.WorkDir, "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
				"OMPI_MCA_rmaps_base_oversubscribe=1", "OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo", "OMPI_MCA_btl_tcp_if_include=lo")
			return nil
		}})
}
