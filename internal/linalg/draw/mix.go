package draw

// Stride is the step between the states of SplitMix64.
const Stride = 0x9e3779b97f4a7c15

// Mix is the output function of SplitMix64. It turns states into bits that look independent of them and of each other.
func Mix(state uint64) uint64 {
	state = (state ^ state>>30) * 0xbf58476d1ce4e5b9
	state = (state ^ state>>27) * 0x94d049bb133111eb
	return state ^ state>>31
}
