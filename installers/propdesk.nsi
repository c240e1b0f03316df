; Installs for the current user, so it needs no administrator. windows.py defines the ${NAMES}.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define CLASSES "Software\Classes"
!define FILE_TYPE "propdesk.Portfolio"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\propdesk"

Name "propdesk"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\propdesk"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"
BrandingText "propdesk ${VERSION}"

VIProductVersion "${NUMBERS}"
VIAddVersionKey "ProductName" "propdesk"
VIAddVersionKey "FileDescription" "propdesk setup"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "propdesk will be removed. Your portfolios and reports stay."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a running program.
!macro WaitUntilClosed PROGRAM_FILE
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM_FILE}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM_FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "propdesk is running. Save your work and close it, then choose Retry." \
            /SD IDCANCEL IDRETRY +2
        Abort "propdesk is still running, so nothing was changed."
    ${Loop}
!macroend

; By name, because the folder may also hold the user's own files.
!macro RemoveProgram
    !insertmacro WaitUntilClosed "${WINDOW}"
    !insertmacro WaitUntilClosed "${COMMANDS}"
    ${If} ${FileExists} "$INSTDIR\_internal\propdesk\*.*"
        RMDir /r "$INSTDIR\_internal"
    ${EndIf}
    Delete "$INSTDIR\${WINDOW}"
    Delete "$INSTDIR\${COMMANDS}"
    Delete "$INSTDIR\${NOTICES}"
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
    ${OrIf} ${IsNativeIA32}
        MessageBox MB_ICONSTOP "propdesk needs 64-bit Windows 10 or later." /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    ; An earlier version's libraries must not mix with these.
    !insertmacro RemoveProgram
    SetOutPath "$INSTDIR"
    File /r "${PROGRAM}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS" ; the shortcut's working folder
    CreateShortcut "$SMPROGRAMS\propdesk.lnk" "$INSTDIR\${WINDOW}"

    WriteRegStr HKCU "${CLASSES}\.propdesk" "" "${FILE_TYPE}"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}" "" "propdesk portfolio"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
    WriteRegStr HKCU "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
    ${RefreshShellIcons}

    WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "propdesk"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "$INSTDIR\${WINDOW}"
    WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
    ${GetSize} "$INSTDIR" "/S=0K" $0 $1 $2
    WriteRegDWORD HKCU "${UNINSTALL}" "EstimatedSize" $0
SectionEnd

Section Uninstall
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\propdesk.lnk"

    ReadRegStr $0 HKCU "${CLASSES}\.propdesk" ""
    ${If} $0 == "${FILE_TYPE}"
        DeleteRegKey HKCU "${CLASSES}\.propdesk"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${FILE_TYPE}"
    DeleteRegKey HKCU "${UNINSTALL}"
    ${RefreshShellIcons}
SectionEnd
