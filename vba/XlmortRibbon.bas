Attribute VB_Name = "XlmortRibbon"
' The buttons of the xlmort tab.
Option Explicit
Option Private Module

' Opens an unsaved copy. The button's tag is the template's name.
Public Sub XlmortOpenTemplate(ByVal control As Object)
    Dim book As Workbook
    On Error GoTo failed
    AllowAnotherStart
    Set book = Workbooks.Add(CallPython("template_path", Array(control.Tag)))
    PrepareWorkbook book
    ' The values saved in a template prove nothing about this computer.
    RecalculateSheets book
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlmort"
End Sub

Public Sub XlmortRefresh(ByVal control As Object)
    If ActiveWorkbook Is Nothing Then Exit Sub
    EndCalculation
    PrepareWorkbook ActiveWorkbook
    Application.CalculateFull
End Sub

Public Sub XlmortExplain(ByVal control As Object)
    Dim reason As Variant
    If ActiveCell Is Nothing Then Exit Sub
    If IsError(ActiveCell.Value2) Then
        ' An error saved with the workbook has no reason until it is calculated again.
        On Error Resume Next
        ActiveCell.Calculate
        On Error GoTo 0
    End If
    reason = XlmortCall("MORT_WHY", Array(ActiveCell))
    If reason = "" Then reason = "The selected cell does not hold an error."
    MsgBox reason, vbInformation, "xlmort"
End Sub

Public Sub XlmortShowHelp(ByVal control As Object)
    Dim entries As Variant, target As Range
    On Error GoTo failed
    AllowAnotherStart
    entries = CallPython("help_rows", Array())
    Set target = Workbooks.Add().Worksheets(1).Range("A1").Resize(UBound(entries, 1) - LBound(entries, 1) + 1, 2)
    target.NumberFormat = "@"
    target.Value2 = entries
    target.Columns(1).ColumnWidth = 44
    target.Columns(1).Font.Bold = True
    target.Columns(2).ColumnWidth = 130
    target.WrapText = True
    target.Worksheet.Parent.Saved = True
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlmort"
End Sub

Private Sub RecalculateSheets(ByVal book As Workbook)
    Dim page As Worksheet
    For Each page In book.Worksheets
        page.EnableCalculation = False
        page.EnableCalculation = True
    Next page
    If Application.Calculation = xlCalculationManual Then Application.Calculate
End Sub
