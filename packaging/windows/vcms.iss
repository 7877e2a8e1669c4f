; Inno Setup's recipe for an installer that needs no administrator. Pass /DVersion=0.1.0.
[Setup]
AppName=VCMS
AppVersion={#Version}
DefaultDirName={autopf}\VCMS
PrivilegesRequired=lowest
DisableProgramGroupPage=yes
ChangesAssociations=yes
ArchitecturesInstallIn64BitMode=x64compatible
LicenseFile=..\..\LICENSE
OutputDir=..\..\dist
OutputBaseFilename=vcms-setup

[InstallDelete]
; An older version's modules and plugin lists would be loaded beside the new ones. Nothing of the user's is in this folder.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\vcms\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\VCMS"; Filename: "{app}\vcms-desktop.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.vcms"; ValueType: string; ValueData: "VCMS.Project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\VCMS.Project"; ValueType: string; ValueData: "VCMS project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\VCMS.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\vcms-desktop.exe,0"
Root: HKA; Subkey: "Software\Classes\VCMS.Project\shell\open\command"; ValueType: string; ValueData: """{app}\vcms-desktop.exe"" ""%1"""
