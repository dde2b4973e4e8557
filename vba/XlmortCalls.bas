Attribute VB_Name = "XlmortCalls"
' Takes a worksheet function's arguments to Python, and its result back.
Option Explicit
Option Private Module

Private Const ROWS_IN_A_SHEET As Long = 1048576
' A pause this long between calls is a new calculation, even if Excel's events are switched off.
Private Const NEW_CALCULATION_AFTER As Double = 1
Private Const FIRST_ARGUMENT As Long = 3

Private remembered As Object
Private lastCallAt As Double
Private calculationNumber As Long
Private calledPython As Boolean
Private ownsStatusBar As Boolean

Public Function XlmortCall(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim origin As Range, request() As Variant, key As String, result As Variant, i As Long
    On Error GoTo failed
    If remembered Is Nothing Or Abs(Timer - lastCallAt) > NEW_CALCULATION_AFTER Then StartCalculation
    Set origin = CallingCell()

    ReDim request(0 To FIRST_ARGUMENT + UBound(given))
    request(0) = functionName
    request(1) = ""
    request(2) = False
    If Not origin Is Nothing Then
        request(1) = origin.Worksheet.Parent.Path
        request(2) = origin.Worksheet.Parent.Date1904
    End If
    For i = 0 To UBound(given)
        request(FIRST_ARGUMENT + i) = ValuesOf(origin, functionName = "MORT_WHY", given(i))
    Next i

    key = KeyOf(request)
    If remembered.Exists(key) Then
        result = remembered.Item(key)
    Else
        calledPython = True
        result = CallPython("calculate", request)
        ' An unknown handle may be made later in this same calculation, so errors are not remembered.
        If key <> "" And VarType(result) <> vbLong Then remembered.Add key, result
    End If
    XlmortCall = WithRealErrors(result, origin, calculationNumber)
    lastCallAt = Timer
    Exit Function
failed:
    If functionName = "MORT_WHY" Then
        XlmortCall = Left$(Err.Description, 255)
    Else
        XlmortCall = CVErr(xlErrValue)
    End If
    lastCallAt = Timer
End Function

' The dialog evaluates a function at every keystroke, and disables this toolbar while it is open.
Public Function InFunctionWizard() As Boolean
    On Error Resume Next
    InFunctionWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

' Excel has finished calculating: say if a reconstruction was used, or if Python would not start.
Public Sub EndCalculation()
    Dim note As String
    Set remembered = Nothing
    If Not calledPython Then Exit Sub
    calledPython = False
    On Error Resume Next
    note = CallPython("take_status", Array())
    If Err.Number <> 0 Then note = Err.Description
    If note <> "" Then
        Application.StatusBar = Left$(note, 250)
    ElseIf ownsStatusBar Then
        Application.StatusBar = False
    End If
    ownsStatusBar = (note <> "")
End Sub

Private Sub StartCalculation()
    Set remembered = CreateObject("Scripting.Dictionary")
    calculationNumber = calculationNumber + 1
    AllowAnotherStart
End Sub

Private Function CallingCell() As Range
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller.Cells(1, 1)
End Function

' Plain values, read in one go: a Range would cost Python a call back to Excel for each property.
Private Function ValuesOf(ByVal origin As Range, ByVal everyReason As Boolean, Optional ByVal given As Variant) As Variant
    Dim values As Variant
    If IsObject(given) Then
        If given.Areas.Count > 1 Then Err.Raise 5, "xlmort", "give one block of cells, not several"
        ' Whole columns would bring a million empty rows.
        If given.Rows.Count = ROWS_IN_A_SHEET Then
            Set given = given.Resize(given.Worksheet.UsedRange.Row + given.Worksheet.UsedRange.Rows.Count)
        End If
        values = given.Value2
        If IsEmpty(values) Then
            ' Excel calls early, with an input still to be calculated, and then again. It is not a blank.
            If given.HasFormula Then Err.Raise 5, "xlmort", "an input has not been calculated yet"
        End If
        If IsError(values) Then
            values = WithReason(values, given)
        ElseIf everyReason And IsArray(values) Then
            values = WithReasons(values, given)
        End If
        ValuesOf = values
    ElseIf IsMissing(given) Then
        ValuesOf = Empty
    ElseIf IsError(given) Then
        ValuesOf = WithNestedReason(given, origin)
    ElseIf VarType(given) = vbLong Or VarType(given) = vbInteger Then
        ValuesOf = CDbl(given)
    Else
        ValuesOf = given
    End If
End Function

' Text that is equal only for equal requests, or "" if the request holds an array or an error.
Private Function KeyOf(ByVal request As Variant) As String
    Dim part As Variant, shown As String, key As String
    For Each part In request
        If IsArray(part) Or IsError(part) Then Exit Function
        shown = CStr(part)
        ' CStr keeps 15 digits, so add what it leaves out.
        If VarType(part) = vbDouble Then shown = shown & " " & CStr(part - CDbl(shown))
        key = key & VarType(part) & "," & Len(shown) & "," & shown
    Next part
    KeyOf = key
End Function
