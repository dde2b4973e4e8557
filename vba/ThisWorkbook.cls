Attribute VB_Name = "ThisWorkbook"
' Passes Excel's events on.
Option Explicit

Private WithEvents excelEvents As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set excelEvents = Application
    RegisterHelpOnce
    For Each book In Application.Workbooks
        PrepareWorkbook book
    Next book
End Sub

Private Sub excelEvents_WorkbookOpen(ByVal Wb As Workbook)
    PrepareWorkbook Wb
End Sub

Private Sub excelEvents_WorkbookActivate(ByVal Wb As Workbook)
    RegisterHelpOnce
End Sub

Private Sub excelEvents_AfterCalculate()
    EndCalculation
End Sub
