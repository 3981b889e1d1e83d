package data

import (
	"errors"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/data/cdd"
	"github.com/mgsolve/mgsolve/internal/data/gambit"
	"github.com/mgsolve/mgsolve/internal/data/libsvm"
	"github.com/mgsolve/mgsolve/internal/data/lp"
	"github.com/mgsolve/mgsolve/internal/data/market"
	"github.com/mgsolve/mgsolve/internal/data/mps"
	"github.com/mgsolve/mgsolve/internal/data/numpy"
	"github.com/mgsolve/mgsolve/internal/data/octave"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/data/table"
	"github.com/mgsolve/mgsolve/internal/data/xlsx"
)

// read takes a file from its bytes to its content. The path serves only for its extension.
func read(src *source.Source, path string, options Options) (*File, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	if err := decompress(src); err != nil {
		return nil, err
	}
	if len(src.Bytes) == 0 {
		return nil, errors.New("the file is empty")
	}
	f, err := prepare(src, formatNamed(options.Format), path, options)
	if err != nil {
		return nil, err
	}
	if err := options.checkUse(f); err != nil {
		return nil, err
	}
	if f == formatTable && options.Separator == "" && isTSV(src.Bytes[src.Start:], path, options) {
		options.Separator = "tab"
	}
	file, err := readAs(src, f, options)
	if err != nil {
		return nil, err
	}
	file.Account = src.Account(file.Account)
	return file, nil
}

// prepare settles the format, if the user has not, and readies a text for its reader.
func prepare(src *source.Source, f format, path string, options Options) (format, error) {
	if f.binary() {
		return f, nil
	}
	switch found, err := binaryFormat(src); {
	case err != nil:
		return "", err
	case found != "" && f != "":
		return "", fmt.Errorf("the file is not %s but %s; leave out format", f, found)
	case found != "":
		return found, nil
	}
	if err := src.DecodeText(options.Encoding); err != nil {
		return "", err
	}
	if err := src.Skip(options.Skip); err != nil {
		return "", err
	}
	if f == "" {
		f = textFormat(src.Bytes[src.Start:], path)
	}
	return f, nil
}

func readAs(src *source.Source, f format, options Options) (*File, error) {
	switch f {
	case formatNPY:
		return numpy.Read(src)
	case formatNPZ:
		return numpy.ReadArchive(src, options.Sheet)
	case formatMarket:
		return market.Read(src)
	case formatLIBSVM:
		return libsvm.Read(src, options.Cols)
	case formatNFG:
		return gambit.ReadTable(src)
	case formatEFG:
		return gambit.ReadTree(src)
	case formatINE:
		return cdd.Read(src)
	case formatMPS:
		return mps.Read(src)
	case formatOctave:
		return octave.Read(src, options.Sheet)
	case formatLP:
		return lp.Read(src)
	}
	settled, err := options.forTable()
	if err != nil {
		return nil, err
	}
	if f == formatXLSX {
		return xlsx.Read(src, options.Sheet, options.Skip, settled)
	}
	return table.Read(src, settled)
}
