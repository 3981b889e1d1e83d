package auto_test

import (
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/plugin"
	l1l1 "github.com/mgsolve/mgsolve/plugins/geometry-l1l1"
	l2l1 "github.com/mgsolve/mgsolve/plugins/geometry-l2l1"
	l2l2 "github.com/mgsolve/mgsolve/plugins/geometry-l2l2"
	treeplex "github.com/mgsolve/mgsolve/plugins/geometry-treeplex"
)

// The geometries import auto, so its own tests can only borrow them.
func init() {
	auto.Treeplex = treeplex.Geometry().Domains[0]
	auto.PartsByBalls = [3]paper.Parts{plugin.Geometry(l1l1.Geometry()).Parts(), plugin.Geometry(l2l1.Geometry()).Parts(), plugin.Geometry(l2l2.Geometry()).Parts()}
}
