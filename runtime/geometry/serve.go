package geometry

import "github.com/mgsolve/mgsolve/internal/plugin"

// Serve is the whole of a plugin's main. It joins the geometry to mgsolve's methods, serves the
// mgsolve that started the program, and exits when that ends. Started by hand, it says how to use the program.
func Serve(g Geometry) { plugin.Main(plugin.Geometry(g)) }
