package data

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/cdd"
	"github.com/mgsolve/mgsolve/internal/data/gambit"
	"github.com/mgsolve/mgsolve/internal/data/libsvm"
	"github.com/mgsolve/mgsolve/internal/data/lp"
	"github.com/mgsolve/mgsolve/internal/data/market"
	"github.com/mgsolve/mgsolve/internal/data/mps"
	"github.com/mgsolve/mgsolve/internal/data/numpy"
	"github.com/mgsolve/mgsolve/internal/data/octave"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/data/xlsx"
)

type format string

const (
	formatTable  format = "table"
	formatXLSX   format = "xlsx"
	formatMarket format = "mtx"
	formatNPY    format = "npy"
	formatNPZ    format = "npz"
	formatLIBSVM format = "libsvm"
	formatNFG    format = "nfg"
	formatEFG    format = "efg"
	formatINE    format = "ine"
	formatMPS    format = "mps"
	formatOctave format = "octave"
	formatLP     format = "lp"
)

const formatNames = "table (or csv, tsv, txt), xlsx, mtx, npy, npz, libsvm, nfg, efg, ine, mps, lp and octave"

// formatNamed returns the format with that name or extension, or "".
func formatNamed(name string) format {
	switch f := format(strings.ToLower(strings.TrimPrefix(name, "."))); f {
	case formatTable, formatXLSX, formatMarket, formatNPY, formatNPZ, formatLIBSVM, formatNFG, formatEFG, formatINE, formatMPS, formatLP, formatOctave:
		return f
	case "csv", "tsv", "txt", "text":
		return formatTable
	case "xlsm", "excel":
		return formatXLSX
	case "mm", "matrixmarket", "matrix_market", "matrix market":
		return formatMarket
	case "svm", "svmlight":
		return formatLIBSVM
	case "cdd":
		return formatINE
	}
	return ""
}

func (f format) binary() bool { return f == formatXLSX || f == formatNPY || f == formatNPZ }

// extension looks beneath the extension of a compressor.
func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), ".bz2"))
}

func formatByExtension(path string) format { return formatNamed(extension(path)) }

// isTSV reports whether a text is called TSV and looks it. Its tabs then part cells, and are not blanks that align them.
func isTSV(text []byte, path string, options Options) bool {
	const enough = 32 << 10
	head := text[:min(len(text), enough)]
	if extension(path) != ".tsv" && !strings.EqualFold(options.Format, "tsv") || !bytes.ContainsRune(head, '\t') {
		return false
	}
	return !regexp.MustCompile(`\d[ ;] *[-+.]?\d`).Match(head)
}

const zipMagic = "PK\x03\x04"

// binaryFormat returns the format that a file's first bytes show, or "" for a text.
func binaryFormat(src *source.Source) (format, error) {
	switch {
	case bytes.HasPrefix(src.Bytes, []byte(numpy.Magic)):
		return formatNPY, nil
	case bytes.HasPrefix(src.Bytes, []byte(zipMagic)):
		archive, err := src.OpenArchive()
		if err == nil && xlsx.Recognise(archive) {
			return formatXLSX, nil
		}
		return formatNPZ, err
	}
	return "", checkReadable(src.Bytes)
}

// checkReadable refuses, by its first bytes, content that no reader takes.
func checkReadable(head []byte) error {
	for _, foreign := range []struct{ magic, advice string }{
		{numpy.Magic, ""},
		{zipMagic, ""},
		{"\xd0\xcf\x11\xe0", "an old or password-protected Office file; save it as xlsx or CSV"},
		{"\xfd7zXZ", "compressed with xz; unpack it, or use gzip"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"},
		{"PAR1\x15", "a Parquet file; save it as CSV or .npy"},
		{"\x89HDF", "an HDF5 file; save it as CSV or .npy"},
		{"MATLAB 5.0 MAT", "a MATLAB file; save it as CSV or Matrix Market"},
		{"%PDF-", "a PDF document; save the table as CSV"},
	} {
		if !bytes.HasPrefix(head, []byte(foreign.magic)) {
			continue
		}
		if foreign.advice == "" {
			return nil
		}
		return fmt.Errorf("the format is not supported: this is %s", foreign.advice)
	}
	if !source.IsText(head) {
		return errors.New("the file holds binary data in a format that is not supported")
	}
	return nil
}

// textFormat goes by the text's first lines, then by the extension. A table has no mark of its own, so it is what remains.
func textFormat(text []byte, path string) format {
	const enough = 32 << 10
	switch head := text[:min(len(text), enough)]; {
	case market.Recognise(head):
		return formatMarket
	case octave.Recognise(head):
		return formatOctave
	case gambit.Recognise(head, "NFG"):
		return formatNFG
	case gambit.Recognise(head, "EFG"):
		return formatEFG
	case mps.Recognise(head):
		return formatMPS
	case lp.Recognise(head, text[len(text)-len(head):]):
		return formatLP
	case cdd.Recognise(head):
		return formatINE
	case libsvm.Recognise(head):
		return formatLIBSVM
	}
	if f := formatByExtension(path); f != "" && !f.binary() {
		return f
	}
	return formatTable
}
