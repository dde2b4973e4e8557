Attribute VB_Name = "XlmortHelp"
' Help in the Insert Function dialog, on a sheet, and in the browser.
Option Explicit

Private isRegistered As Boolean

' Excel may refuse this for an add-in, and does while no workbook is showing, so it is tried until it works.
' Until then the dialog has each function's description, which is built into the file.
Public Sub RegisterOnce()
    If isRegistered Then Exit Sub
    On Error Resume Next
    theRegistry.RegisterHelp
    isRegistered = (Err.Number = 0)
    Application.ThisWorkbook.Saved = True
End Sub

Public Sub OpenManual()
    Dim problem As String
    problem = thePython.Ask("open_manual", Array())
    If problem <> "" Then MsgBox problem, vbExclamation, "xlmort"
End Sub

Public Sub ListFunctions()
    Dim entries As Variant, target As Range
    entries = thePython.Ask("help_rows", Array())
    Set target = Workbooks.Add().Worksheets(1).Range("A1").Resize(UBound(entries, 1) - LBound(entries, 1) + 1, 2)
    target.NumberFormat = "@"
    target.Value2 = entries
    target.Columns(1).ColumnWidth = 44
    target.Columns(1).Font.Bold = True
    target.Columns(2).ColumnWidth = 130
    target.WrapText = True
    target.Worksheet.Parent.Saved = True
End Sub
